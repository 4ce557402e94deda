import { CaseFileError, formatPosition } from "../../io/case-error.js";
import type { ParsedCase } from "../../io/parse-case.js";
import { baseNameOf, MissingFileError } from "../../mesh/formats/open-file.js";
import type { Failure } from "../protocol.js";

/** An error that has been described already. */
export class Failed extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

export function failureOf(error: unknown, locate: ParsedCase["locate"] = (error) => error): Failure {
  if (error instanceof Failed) return error.failure;
  const located = locate(error);
  const failure: Failure = { message: located instanceof Error ? located.message : String(located) };
  if (located instanceof CaseFileError && located.position) {
    const { position } = located;
    // The editor shows the place.
    failure.message = failure.message.replace(`${formatPosition(position)}: `, "");
    failure.line = position.line;
    failure.column = position.column;
  }
  if (error instanceof MissingFileError) {
    failure.missingFile = baseNameOf(error.place);
    failure.message += ". Drop it on this page, or use Open files.";
  }
  return failure;
}
