// The tests run the built CLI and the built kernels, so they must not be older than the source.
import { execSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

const modifiedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const newestSource = Math.max(...readdirSync("src", { recursive: true }).map((name) => modifiedAt(join("src", name))));
if (modifiedAt("dist/types/index.d.ts") < newestSource) execSync("npm run build", { stdio: "inherit" });
