// Everything that is said to a person goes to standard error, through here.

const COLOURS = { red: 31, yellow: 33, green: 32, bold: 1, dim: 2 } as const;

export function usesColour(stream: NodeJS.WriteStream): boolean {
  return Boolean(stream.isTTY) && !process.env.NO_COLOR && process.env.TERM !== "dumb";
}

export function paint(text: string, colour: keyof typeof COLOURS, stream: NodeJS.WriteStream = process.stderr): string {
  return usesColour(stream) ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text;
}

/** Shows control characters as escapes, so that a file's name cannot drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

export function warningLine(message: string): string {
  return `${paint("warning:", "yellow")} ${printable(message)}\n`;
}

export function printWarning(message: string): void {
  process.stderr.write(warningLine(message));
}

/** Each line is an error of its own, unless it is indented under the one before. */
export function printError(message: string): void {
  const lines = message
    .split("\n")
    .map((line) => `${line.startsWith("  ") ? "" : `${paint("error:", "red")} `}${printable(line)}\n`);
  process.stderr.write(lines.join(""));
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}
