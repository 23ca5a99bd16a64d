// Runs one of the JDK's commands on the `cortado` package that is installed beside this one.
const { dirname } = require("node:path");

module.exports = (command) => {
  let launcher;
  try {
    // Where this package is linked from a folder, only the command's own path leads to the project.
    launcher = require.resolve("cortado/dist/cortado.cjs", { paths: [__dirname, dirname(process.argv[1])] });
  } catch {
    console.error(
      `Error: This ${command} is from the package cortado-java, which needs cortado. Install the two together.`,
    );
    process.exit(1);
  }
  if (command !== "java") process.argv.splice(2, 0, `--tool=${command}`);
  require(launcher);
};
