import { toJSONSchema } from "zod";
import { configSchema } from "./schema.js";

/** The config as a JSON Schema, for editors and for the reference. It is draft 7, which YAML editors know best. */
export function configJsonSchema(): Record<string, unknown> {
  return { title: "artifex-audio config", ...toJSONSchema(configSchema, { io: "input", target: "draft-7" }) };
}
