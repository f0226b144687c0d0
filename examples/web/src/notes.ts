import { AfterReturning, Aspect, type JoinPoint } from "ts-apt/aspects";
import { ApiLog, GET, POST, RequestMapping } from "./annotations.js";

export interface Note {
  title: string;
  text: string;
}

export interface NotesApi {
  /** @GET("/notes/{title}") */
  find(title: string): Promise<Note | null>;

  /** @POST("/notes") */
  add(note: Note): Promise<number>;
}

@RequestMapping("/notes")
export class NotesController implements NotesApi {
  private readonly notes = new Map<string, Note>();

  @RequestMapping({ path: "/{title}" })
  @ApiLog("find a note")
  async find(title: string): Promise<Note | null> {
    return this.notes.get(title) ?? null;
  }

  @RequestMapping({ method: "POST" })
  @ApiLog("add a note")
  async add(note: Note): Promise<number> {
    return this.notes.set(note.title, note).size;
  }
}

@Aspect
export class Logging {
  @AfterReturning(ApiLog)
  log({ annotation, methodName }: JoinPoint<typeof ApiLog>, result: unknown): void {
    console.log(`[${annotation.value}] ${methodName} -> ${JSON.stringify(result)}`);
  }
}
