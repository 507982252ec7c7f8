/** What a design can be exported as. `verilog` includes the testbench, and the placement as JSON. */
export const EXPORT_FORMATS = ['verilog', 'svg', 'png', 'csv', 'html'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];
