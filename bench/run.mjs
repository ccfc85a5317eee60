// `npm run bench`: Markdown on standard output, progress on standard error, raw results in .cache/bench-results.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Argument, Command, InvalidArgumentError } from "commander";
import { clearOutput, PEERS } from "./contestants.mjs";
import { JOBS } from "./jobs.mjs";
import { CACHE, note } from "./programs.mjs";
import { describeMachine, METHOD, summaryTable } from "./report.mjs";

const numberThat = (isValid, wanted) => (text) => {
  if (!isValid(Number(text))) throw new InvalidArgumentError(`It must be ${wanted}.`);
  return Number(text);
};
const parseScale = numberThat((value) => Number.isFinite(value) && value > 0, "a number above 0");
const parseRuns = numberThat((value) => Number.isInteger(value) && value > 0, "a whole number from 1");

function parsePeers(text) {
  const names = text === "none" ? [] : text.split(",");
  if (names.every((name) => Object.hasOwn(PEERS, name))) return names;
  throw new InvalidArgumentError(`Give none, or some of ${Object.keys(PEERS).join(", ")}.`);
}

const program = new Command("npm run bench --")
  .addArgument(new Argument("[job...]", "the default is all of them").choices(Object.keys(JOBS)))
  .option("--scale <x>", "multiplies the size of every job", parseScale, 1)
  .option("--runs <n>", "runs of ours, and of each peer within 1.5× of the fastest", parseRuns, 3)
  .option("--peers <a,b>", "the peers to run, or none", parsePeers, Object.keys(PEERS))
  .option("--no-cutoff", "let a peer finish after 4× the fastest one's time")
  .option("--device <name>", "run the log-mel job on this device, against the CPU")
  .option("--dir <dir>", "where corpora and outputs go: about 18 GB (default: .cache/bench)")
  .parse();
const options = program.opts();

function chosenJobs() {
  const { args } = program;
  if (options.device) return [...new Set([...args, "device"])];
  if (args.includes("device")) program.error("error: the device job needs --device");
  return args.length > 0 ? args : Object.keys(JOBS).filter((name) => name !== "device");
}

function runJob(name, session) {
  const title = JOBS[name].title;
  note(`${name}: ${title}`);
  try {
    return { name, title, ...JOBS[name].run(session) };
  } catch (error) {
    process.exitCode = 1;
    note(`error: ${name}: ${error.message}`);
    return { name, title, error: error.message };
  }
}

function main() {
  const names = chosenJobs();
  // npm starts scripts in the package's folder, and says where the user was.
  const dir = options.dir ? resolve(process.env.INIT_CWD ?? ".", options.dir) : join(CACHE, "bench");
  const work = join(dir, "artifex-bench-output");
  const session = { ...options, dir, out: join(work, "dataset"), sample: join(work, "sample.npz") };
  const saved = join(CACHE, "bench-results", `${new Date().toISOString().replaceAll(":", "-")}.json`);
  const machine = describeMachine();
  for (const folder of [work, join(saved, "..")]) mkdirSync(folder, { recursive: true });

  const results = [];
  for (const name of names) {
    const { table, ...result } = runJob(name, session);
    results.push(result);
    writeFileSync(saved, `${JSON.stringify({ ...machine, options, results }, null, 2)}\n`);
    console.log(`### ${result.title}\n\n${table ?? "This job failed."}\n`);
    clearOutput(session);
  }
  rmSync(work, { recursive: true });
  const scale = options.scale === 1 ? "" : `Every job ran at ${options.scale} times its stated size.\n\n`;
  console.log(`### Summary\n\n${scale}${summaryTable(results)}\n\n${METHOD}\n`);
  console.log(`Hardware: ${machine.hardware}.\nVersions: ${machine.versions}.`);
  note(`raw results: ${saved}`);
}

try {
  main();
} catch (error) {
  program.error(`error: ${error.message}`);
}
