import { lazyKernels } from "./load.js";

interface MatrixKernels {
  multiply(weights: number, targetRows: number, values: number, rows: number, columns: number, target: number): void;
  filterRows(
    values: number,
    rows: number,
    columns: number,
    taps: number,
    reach: number,
    holdEdges: boolean,
    target: number,
  ): void;
  transpose(values: number, rows: number, columns: number, target: number): void;
  transposeComplex(values: number, rows: number, columns: number, target: number): void;
  magnitudes(values: number, count: number, target: number): void;
  toFloat16(values: number, count: number, target: number): void;
}

export const matrixKernels: () => MatrixKernels = lazyKernels("matrix");
