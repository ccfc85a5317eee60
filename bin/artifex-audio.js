#!/usr/bin/env node
import { bundle } from "../dist/load-bundle.js";

const { main } = await bundle.entries.cli();
await main(process.argv);
