/** The compiler of a `Project` in watch mode. */
class Watch {
  output = "";

  constructor(project, ...args) {
    this.child = project.start(...project.compiler, ...args, "--watch", "--preserveWatchOutput");
    this.child.stdout.on("data", (chunk) => (this.output += chunk));
  }

  /** Throws while a build is under way. */
  lastBuild() {
    expect(this.output).toMatch(/Watching for file changes\.\s*$/);
    return this.output.split(/Starting (?:incremental )?compilation/).at(-1);
  }

  kill() {
    this.child.kill();
  }
}

module.exports = { Watch };
