// Shared by all copies of ts-apt in a process, and set only by code that was built without the plugin.
const RAN_AS_DECORATOR = Symbol.for("ts-apt.ranAsDecorator");
const shared = globalThis as Record<symbol, boolean | undefined>;

export function noteDecoratorCall(): void {
  shared[RAN_AS_DECORATOR] = true;
}

export const missingPlugin = (cause: string): Error =>
  new Error(
    `${cause} without the ts-apt plugin, so reflection would be wrong. Add { "transform": "ts-apt/transformer", ` +
      `"transformProgram": true } to "plugins" in tsconfig.json and build with tspc, or use a ts-apt integration.`,
  );

/** No metadata means no annotations only as long as no annotation has run as a decorator. */
export function assertAbsenceIsKnown(): void {
  if (shared[RAN_AS_DECORATOR]) throw missingPlugin("Annotated code was compiled");
}

/** Runs code that was built without the plugin on purpose, and that no application will reflect on. */
export function ignoringDecoratorCalls<T>(action: () => T): T {
  const before = shared[RAN_AS_DECORATOR];
  try {
    return action();
  } finally {
    if (!before) delete shared[RAN_AS_DECORATOR];
  }
}
