// Runs one of the JDK's commands on the `cortado` package that is installed beside this one.
const { dirname } = require("node:path");

/** A file of Cortado's. Where this package is linked from a folder, only its commands' `folders` lead to the project. */
function resolve(file, folders) {
  try {
    return require.resolve(`cortado/dist/${file}`, { paths: [__dirname, ...folders] });
  } catch {
    throw new Error("the package cortado-java needs cortado. Install the two together");
  }
}

module.exports = (command) => {
  let launcher;
  try {
    launcher = resolve("cortado.cjs", [dirname(process.argv[1])]);
  } catch (error) {
    console.error(`Error: This ${command} cannot start: ${error.message}.`);
    process.exit(1);
  }
  if (command !== "java") process.argv.splice(2, 0, `--tool=${command}`);
  require(launcher);
};

module.exports.resolve = resolve;
