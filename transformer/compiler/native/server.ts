// The compiler's process, and the way to it.
import { spawn } from "node:child_process";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import { toSlashes, upwards } from "../../model/paths.js";
import { pause } from "../text-file.js";
import { closed, LOOKS, Transport } from "./transport.js";

/** In milliseconds. */
const PIPE_PATIENCE = 10_000;

/** Takes a pipe out of Node's event loop, as TypeScript's own client does. */
function descriptorOf(stream: unknown): () => number {
  const socket = stream as net.Socket & { _handle: { fd: number; setBlocking(on: boolean): void; readStop(): void } };
  socket
    .on("error", () => {})
    .pause()
    .unref();
  socket._handle.readStop();
  socket._handle.setBlocking(true);
  return () => (socket.destroyed ? closed() : socket._handle.fd);
}

/** The compiler's binary, in the package that the one in `directory` installs for this platform. */
export function findBinary(directory: string): string | undefined {
  const name = `@typescript/typescript-${process.platform}-${process.arch}`;
  const binary = `node_modules/${name}/lib/tsc${process.platform === "win32" ? ".exe" : ""}`;
  return [...upwards(directory)].map((above) => path.join(above, binary)).find((candidate) => fs.existsSync(candidate));
}

/** Starts the compiler. One that `tellsOfLooks` asks before each look at the disk, which costs a single build time. */
export function startServer(directory: string, tellsOfLooks: boolean): Transport {
  const binary = findBinary(directory);
  if (binary === undefined)
    throw new Error(
      `TypeScript's compiler for ${process.platform}-${process.arch} is missing beside '${directory}'. Install 'typescript' again, with its optional dependencies.`,
    );
  const isCaseSensitive = !fs.existsSync(binary.replace(/tsc(?=(\.exe)?$)/, "TSC"));
  const args = [
    "--api",
    "--async",
    "--cwd",
    toSlashes(process.cwd()),
    `--useCaseSensitiveFileNames=${isCaseSensitive}`,
  ];
  if (tellsOfLooks) args.push(`--callbacks=${Object.keys(LOOKS).join()}`);
  // On Windows, a child's standard streams have no descriptors.
  const pipe = process.platform === "win32" && `\\\\.\\pipe\\ts-apt-${process.pid}-${crypto.randomUUID()}`;
  const stream = pipe ? "ignore" : "pipe";
  // It ends when its input does, which is also when this process is killed.
  const child = spawn(binary, pipe ? [...args, "--pipe", pipe] : args, {
    stdio: [stream, stream, "inherit"],
    windowsHide: true,
  });
  const stop = () => void child.kill("SIGKILL");
  child.on("error", () => {}).unref();
  process.once("exit", stop);
  child.once("exit", () => process.off("exit", stop));
  return pipe
    ? throughNamedPipe(pipe, stop)
    : new Transport(descriptorOf(child.stdout), descriptorOf(child.stdin), stop);
}

/** The pipe is opened at its first use, since the server takes a moment to make it. */
function throughNamedPipe(pipe: string, stop = () => {}): Transport {
  let descriptor: number | undefined;
  const open = () => {
    for (const end = Date.now() + PIPE_PATIENCE; descriptor === undefined;) {
      try {
        descriptor = fs.openSync(pipe, "r+");
      } catch {
        if (Date.now() > end) closed();
        pause(5);
      }
    }
    return descriptor;
  };
  return new Transport(open, open, () => {
    if (descriptor !== undefined) fs.closeSync(descriptor);
    stop();
  });
}

/** Joins the session that a language server has opened at `pipe`. */
export async function connectTo(pipe: string): Promise<Transport> {
  if (process.platform === "win32") return throughNamedPipe(pipe);
  const socket = net.connect(pipe).pause();
  await new Promise((resolve, reject) => socket.once("connect", resolve).once("error", reject));
  const descriptor = descriptorOf(socket);
  return new Transport(descriptor, descriptor, () => void socket.destroy());
}
