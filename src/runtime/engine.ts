// Our JavaScript only steers the kernels, so V8's eager optimizing of it costs a job more than it saves.

/** Several times V8's own thresholds, by the major version of Node. */
const LATER_OPTIMIZING: Record<string, string[]> = {
  20: ["--interrupt-budget=400000"],
  22: ["--invocation-count-for-turbofan=30000"],
  24: ["--invocation-count-for-turbofan=30000"],
};

let ownsProcess = false;

/** The flags hold for the whole process, so only the CLI may allow them. */
export function allowEngineTuning(): void {
  ownsProcess = true;
}

/** Call it once the workers have started: a thread that starts under other flags cannot use saved bytecode. */
export async function tuneEngine(): Promise<void> {
  const flags = ownsProcess ? LATER_OPTIMIZING[Number.parseInt(process.versions.node, 10)] : undefined;
  for (const flag of flags ?? []) (await import("node:v8")).setFlagsFromString(flag);
}
