/** What is asked of the disk: a file's text, whether a file or a folder is there, what a folder holds, where a link leads. */
export type Look = "text" | "file" | "folder" | "listing" | "link";

/** Told of each look just before it is taken, so that a change during a build is not missed. */
export type OnLook = (look: Look, name: string) => void;
