import type { Command } from "commander";

export function addReduceCommand(program: Command): Command {
  return program;
}
