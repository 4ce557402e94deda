// A process that runs the jobs that its parent sends.
import { pathToFileURL } from "node:url";

const jobs = await import(pathToFileURL(process.argv[2]).href);

process.on("disconnect", () => process.exit());
process.on("message", async ({ name, input }) => {
  try {
    process.send({ output: await jobs[name](input) });
  } catch (error) {
    process.send({ failure: error.message });
  }
});
process.send({});
