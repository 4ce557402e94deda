#!/usr/bin/env node
import { CommanderError } from "commander";
import { InputError, PorogpuError } from "../errors.js";
import { Interruption } from "./interruption.js";
import { createProgram } from "./program.js";

const EXIT = { success: 0, failure: 1, badInput: 2 };

async function main(): Promise<number> {
  try {
    await createProgram().parseAsync();
    return EXIT.success;
  } catch (error) {
    // Commander has already printed its message, or the help or version that was asked for.
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.badInput;
    if (error instanceof Interruption) return error.status;
    // Anything but a PorogpuError is a bug, and keeps its stack trace.
    console.error("error:", error instanceof PorogpuError ? error.message : error);
    return error instanceof InputError ? EXIT.badInput : EXIT.failure;
  }
}

function flush(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => stream.write("", resolve));
}

const streams = [process.stdout, process.stderr];
for (const stream of streams) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    // A reader such as `head` may leave early, or the terminal close, which is no reason to abandon the run.
    if (error.code !== "EPIPE" && error.code !== "EIO") throw error;
  });
}

const status = await main();
await Promise.all(streams.map(flush));
// Dawn can keep the event loop alive after its device is destroyed.
process.exit(status);
