// Makes tsserver's rename, references, definition and completion reach annotations in doc comments.
import type ts from "typescript";
import type { TypeScript } from "../../compiler/classic/internals.js";
import type { Fix, Span } from "../../model/findings.js";
import type { Reader } from "../../read/reader.js";
import { completionsAt } from "./completions.js";
import { anchorOf, definitionsAt, docNameAt, referencesBeside, renamedBeside, type Place } from "./doc-names.js";

export const textSpanOf = ({ start, end }: Span): ts.TextSpan => ({ start, length: end - start });

export const changesOf = (fileName: string, { span, text }: Fix): ts.FileTextChanges[] => [
  { fileName, textChanges: [{ span: textSpanOf(span), newText: text }] },
];

const placeOf = ({ fileName, textSpan: { start, length } }: ts.DocumentSpan): Place => ({
  fileName,
  start,
  end: start + length,
});
const documentSpanOf = (place: Place) => ({ fileName: place.fileName, textSpan: textSpanOf(place) });

/** `readerOf` gives the reader of the service's current program. */
export function navigation(
  ts: TypeScript,
  service: ts.LanguageService,
  readerOf: () => Reader | undefined,
): Partial<ts.LanguageService> {
  /** Undefined outside the project's own doc comments. */
  function at<T>(
    fileName: string,
    position: number,
    ask: (reader: Reader, file: ts.SourceFile, position: number) => T,
  ): T | undefined {
    const reader = readerOf();
    const file = reader?.program.getSourceFile(fileName);
    const mayBeInComment = file && file.text.lastIndexOf("/**", position) >= 0 && file.text.includes("*/", position);
    return mayBeInComment && reader!.files.isOwn(file.fileName)
      ? (reader!.bind(), ask(reader!, file, position))
      : undefined;
  }

  function anchored(fileName: string, position: number): [string, number] {
    const name = at(fileName, position, docNameAt);
    const anchor = name && anchorOf(name);
    return anchor ? [anchor.fileName, anchor.start] : [fileName, position];
  }

  const beside = <P, T>(find: (reader: Reader, places: P[]) => T[], places: P[], reader = readerOf()) =>
    reader ? (reader.bind(), find(reader, places)) : [];
  const referencesAfter = (found: readonly ts.DocumentSpan[]) =>
    beside(referencesBeside, found.map(placeOf)).map((name) => ({ ...documentSpanOf(name), isWriteAccess: false }));

  function definitions(fileName: string, position: number): ts.DefinitionInfoAndBoundSpan | undefined {
    const found = at(fileName, position, definitionsAt);
    const rest = {
      kind: ts.ScriptElementKind.constElement,
      containerKind: ts.ScriptElementKind.unknown,
      containerName: "",
      name: "",
    };
    return (
      found && {
        textSpan: textSpanOf(found.span),
        definitions: found.places.map((place) => ({ ...documentSpanOf(place), ...rest })),
      }
    );
  }

  return {
    getDefinitionAndBoundSpan: (...args) => definitions(...args) ?? service.getDefinitionAndBoundSpan(...args),
    getDefinitionAtPosition: (fileName, position, ...rest) =>
      definitions(fileName, position)?.definitions ?? service.getDefinitionAtPosition(fileName, position, ...rest),

    getRenameInfo(fileName, position, preferences) {
      const name = at(fileName, position, docNameAt);
      const info = service.getRenameInfo(...anchored(fileName, position), preferences);
      return name && info.canRename ? { ...info, triggerSpan: textSpanOf(name) } : info;
    },

    findRenameLocations(fileName, position, inStrings, inComments, preferences) {
      const found = service.findRenameLocations(
        ...anchored(fileName, position),
        inStrings,
        inComments,
        preferences as ts.UserPreferences,
      );
      const places = found?.map((one) => ({ ...placeOf(one), prefix: one.prefixText, suffix: one.suffixText }));
      const added = beside(renamedBeside, places ?? []).map((name) => ({
        ...documentSpanOf(name),
        prefixText: name.prefix,
        suffixText: name.suffix,
      }));
      return found && [...found, ...added];
    },

    findReferences: (fileName, position) =>
      service.findReferences(...anchored(fileName, position))?.map((group, index, groups) =>
        index
          ? group
          : {
              ...group,
              references: [...group.references, ...referencesAfter(groups.flatMap((one) => one.references))],
            },
      ),

    getReferencesAtPosition(fileName, position) {
      const found = service.getReferencesAtPosition(...anchored(fileName, position));
      return found && [...found, ...referencesAfter(found)];
    },

    getCompletionsAtPosition(fileName, position, ...rest) {
      const own = service.getCompletionsAtPosition(fileName, position, ...rest);
      const { span, items = [] } = at(fileName, position, completionsAt) ?? {};
      if (!span || !items.length) return own;
      const entries = items.map(({ name, kind, text, detail, from }): ts.CompletionEntry => ({
        name,
        kind: kind === "element" ? ts.ScriptElementKind.memberVariableElement : ts.ScriptElementKind.interfaceElement,
        sortText: from ? "10" : "00",
        insertText: text,
        replacementSpan: textSpanOf(span),
        labelDetails: { description: from ?? detail },
        ...(from && { hasAction: true, source: from, sourceDisplay: [{ kind: "text", text: from }] }),
      }));
      const flags = { isGlobalCompletion: false, isMemberCompletion: false, isNewIdentifierLocation: false };
      return { ...flags, ...own, entries: [...entries, ...(own?.entries ?? [])] };
    },

    getCompletionEntryDetails(fileName, position, name, format, source, ...rest) {
      const item = at(fileName, position, completionsAt)?.items.find((one) => one.name === name && one.from === source);
      if (!item) return service.getCompletionEntryDetails(fileName, position, name, format, source, ...rest);
      return {
        name,
        kind: ts.ScriptElementKind.unknown,
        kindModifiers: "",
        displayParts: [{ kind: "text", text: item.detail ? `${name}: ${item.detail}` : `@${name}` }],
        codeActions: item.fix && [{ description: item.fix.description, changes: changesOf(fileName, item.fix) }],
      };
    },
  };
}
