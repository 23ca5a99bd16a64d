// An SQL database inside Node: H2 over JDBC. It takes the path of H2's JAR.
//
//   node examples/h2.ts h2.jar        (Node 22.18 or later)
//   npx tsx examples/h2.ts h2.jar
import { createJvm, JavaError } from "cortado";

const [jar] = process.argv.slice(2);
if (jar === undefined) {
  console.error("usage: h2.ts <path of h2.jar>");
  process.exit(2);
}

const jvm = await createJvm({ classpath: [jar], maxHeap: "256m" });
try {
  // Slow calls go through `jvm.async`, so that the event loop keeps turning.
  const db = await jvm.async(jvm.type("java.sql.DriverManager")).getConnection("jdbc:h2:mem:cafe");
  const statement = db.createStatement();
  statement.execute("CREATE TABLE drink (name VARCHAR PRIMARY KEY, millilitres INT)");

  const insert = db.prepareStatement("INSERT INTO drink VALUES (?, ?)");
  for (const [name, millilitres] of Object.entries({ espresso: 30, cortado: 90, latte: 240 })) {
    insert.setString(1, name);
    insert.setInt(2, millilitres);
    insert.executeUpdate();
  }

  const rows = await jvm.async(statement).executeQuery("SELECT * FROM drink WHERE millilitres < 100 ORDER BY name");
  while (rows.next()) console.log(`${rows.getString("name")}: ${rows.getInt("millilitres")} ml`);

  try {
    statement.execute("INSERT INTO drink VALUES ('cortado', 120)");
  } catch (error) {
    if (!(error instanceof JavaError)) throw error;
    console.log(`A second cortado is refused with SQL state ${error.throwable.getSQLState()}`);
  }
  db.close();
} finally {
  await jvm.close();
}
