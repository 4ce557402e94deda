import { Dataset, File, ready } from "h5wasm";
import { InputError } from "../../../errors.js";
import { LIMITS, type Tally } from "../../../limits.js";
import type { MeshFile } from "../raw-mesh.js";
import type { Data } from "./data-items.js";

/** HDF5's classes of type. */
const [INTEGER, FLOAT] = [0, 1];
/** The filters that h5wasm has: gzip, shuffle, Fletcher's checksum, szip, n-bit and scale-offset. */
const LAST_BUILT_IN_FILTER = 6;
/** gzip packs at most about a thousand bytes into one. Only a dataset that was never written could be larger. */
const MAX_VALUES_PER_BYTE = 1032;

export interface Hdf5File {
  read(path: string): Data;
  close(): void;
}

let filesOpened = 0;

/** Opens a copy of the file in the library's own memory, which `close` frees. */
export async function openHdf5({ bytes, name, tally }: MeshFile): Promise<Hdf5File> {
  const library = await ready;
  // Otherwise the library prints its errors and returns whatever its buffer held.
  library.activate_throwing_error_handler();
  const copy = `/mesh-${filesOpened++}.h5`;
  library.FS.writeFile(copy, bytes);

  let file: File;
  try {
    file = new File(copy, "r");
  } catch (error) {
    library.FS.unlink(copy);
    throw new InputError(name, `the file is not HDF5, or is damaged or cut short (${lastCause(error)})`);
  }
  return {
    read(path) {
      const place = `${name}:${path}`;
      try {
        return readDataset(file.get(path), place, bytes.length, tally);
      } catch (error) {
        throw error instanceof InputError ? error : new InputError(place, `it cannot be read (${lastCause(error)})`);
      }
    },
    close() {
      try {
        file.close();
      } catch {
        // Only a damaged file fails to close, and reading it has reported that.
      }
      library.FS.unlink(copy);
    },
  };
}

function readDataset(dataset: unknown, place: string, fileSize: number, tally: Tally): Data {
  if (!(dataset instanceof Dataset)) throw new InputError(place, "there is no such dataset");
  const { type, shape, total_size: count } = dataset.metadata;
  if ((type !== INTEGER && type !== FLOAT) || !shape) throw new InputError(place, "the dataset does not hold numbers");
  if (count > MAX_VALUES_PER_BYTE * fileSize) {
    throw new InputError(place, `a file of ${fileSize} bytes cannot give ${count} values`);
  }
  tally.add(LIMITS.values, count, place);
  const filter = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
  if (filter) {
    throw new InputError(place, `the filter ${filter.name || filter.id} is not supported. Save it with gzip or none`);
  }

  const value = dataset.value as ArrayLike<number | bigint> | number | bigint;
  const stored = typeof value === "object" ? value : [value];
  const values = new Float64Array(stored.length);
  for (let i = 0; i < values.length; i++) values[i] = Number(stored[i]);
  return { values, shape, isInteger: type === INTEGER };
}

/** The library reports a stack of calls, of which the innermost says most. */
function lastCause(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return [...message.matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? message;
}
