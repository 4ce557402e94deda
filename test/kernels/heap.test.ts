import fc from "fast-check";
import { expect, test } from "vitest";
import { Heap } from "../../kernels/cpu/heap.js";
import { DeviceError } from "../../kernels/errors.js";

/** The threads' own. */
const FIRST_PAGE = 65536;

// Repeated sizes fill gaps exactly, and the largest make the memory grow.
const size = fc.oneof(fc.constantFrom(0, 64, 128, 700_000), fc.nat(5000));
const action = fc.oneof(fc.record({ allocate: size }), fc.record({ free: fc.nat() }));

test.each([false, true])("blocks are aligned, zeroed and apart, and merge when freed (shared: %s)", (shared) => {
  const property = fc.property(fc.array(action, { minLength: 20, maxLength: 60 }), (actions) => {
    const heap = new Heap(shared);
    const blocks: { address: number; end: number }[] = [];
    for (const next of actions) {
      if ("free" in next) {
        if (blocks.length > 0) heap.free(blocks.splice(next.free % blocks.length, 1)[0].address);
        continue;
      }
      const address = heap.allocate(next.allocate);
      const end = address + Math.max(next.allocate, 1);
      expect(address % 64).toBe(0);
      expect(address).toBeGreaterThanOrEqual(FIRST_PAGE);
      expect(end).toBeLessThanOrEqual(Math.min(heap.u8.length, heap.peakBytes));
      expect(blocks.filter((block) => block.address < end && address < block.end)).toEqual([]);
      expect(heap.u8.subarray(address, end).includes(1)).toBe(false);
      heap.u8.fill(1, address, end);
      blocks.push({ address, end });
    }
    for (const { address, end } of blocks) {
      expect(heap.u8.subarray(address, end).includes(0)).toBe(false);
      heap.free(address);
    }
    expect(heap.allocate(heap.peakBytes)).toBe(FIRST_PAGE);
  });
  fc.assert(property, { numRuns: 40, seed: 1 });
});

test("the first gap that fits is reused, and the peak stays", () => {
  const heap = new Heap(false);
  const [small, , large] = [100, 1, 1000, 1].map((bytes) => heap.allocate(bytes));
  const { peakBytes } = heap;
  heap.free(large);
  heap.free(small);
  expect([heap.allocate(500), heap.allocate(100)]).toEqual([large, small]);
  expect(heap.peakBytes).toBe(peakBytes);
});

test("more than WebAssembly can address is a DeviceError, after which the heap still works", () => {
  const heap = new Heap(false);
  expect(() => heap.allocate(2 ** 32)).toThrow(DeviceError);
  expect(heap.allocate(8)).toBe(FIRST_PAGE);
});
