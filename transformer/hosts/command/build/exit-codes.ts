/** tsc's exit codes. */
export const EXIT = { success: 0, outputsSkipped: 1, outputsGenerated: 2, cycle: 4 } as const;
