import type * as ts from "../../compiler/types.js";
import { RecordError } from "../../model/record-text.js";
import { importableIn, importFix, readyMadeAnnotations } from "../../read/importable.js";
import { spanOfCandidate, type Candidate } from "../../read/scan.js";
import type { Rule } from "../rule.js";

/**
 * Error: something of an annotation's type is used, but its declaration cannot be read.
 * Warning: a doc tag names a known annotation that is not imported.
 */
export const unrecognised: Rule = {
  // A project that imports nothing of ts-apt's may still name a ready-made annotation.
  concerns({ files, program }, fileName) {
    const tags = files.usesRuntime ? [] : program.sourceOf(fileName)!.text.matchAll(/@([A-Z]\w+)(?<=\*.{0,200})/g);
    return [...tags].some(([, tag]) => readyMadeAnnotations().some(({ name }) => name === tag));
  },

  visit({ reader, file, error, warn, dependsOnProject }) {
    const checkNotImported = ({ tag }: Candidate, symbol: ts.Symbol | undefined) => {
      const declaration = symbol?.declarations?.[0];
      if (!tag || !/^\p{Lu}/u.test(tag.name)) return;
      if (declaration && !reader.program.isDefaultLibrary(declaration.getSourceFile().fileName)) return;
      dependsOnProject();
      const [known] = importableIn(reader, file.fileName, tag.name);
      if (!known) return;
      warn(
        "notImported",
        { start: tag.start, end: tag.nameEnd },
        `'@${tag.name}' has no effect here, since it is not imported. Import it from '${known.from}'.`,
        known.isExported ? importFix(reader.ts, file, known) : undefined,
      );
    };

    const checkOpaque = (candidate: Candidate, name: string, symbol: ts.Symbol) => {
      const home = symbol.valueDeclaration?.getSourceFile();
      if (
        !home ||
        !reader.valueTypes.holdsAnnotation(symbol) ||
        reader.files.record(home.fileName) instanceof RecordError
      )
        return;
      error(
        "notAnAnnotationType",
        spanOfCandidate(candidate),
        home.isDeclarationFile
          ? `'${name}' has no ts-apt record in '${home.fileName}'. Build that library with the ts-apt plugin, and export the constant that annotation() initialises.`
          : `'${name}' is not a constant that annotation() initialises, so the compiler cannot read it. Write the annotation itself here.`,
      );
    };

    return {
      end() {
        const recognised = new Set(reader.uses.in(file).map((use) => use.candidate));
        for (const [holder, candidates] of reader.files.scan(file).candidates) {
          for (const candidate of candidates) {
            const isSettled = recognised.has(candidate) || (!candidate.tag && !reader.files.usesRuntime);
            const { path, at } = isSettled ? {} : reader.uses.nameOf(candidate, holder);
            if (!path) continue;
            const symbols = reader.names.along(path, at!);
            const symbol = reader.names.target(symbols[path.length - 1]);
            checkNotImported(candidate, symbols[0]);
            if (symbol && reader.files.usesRuntime && (candidate.decorator || /^\p{Lu}/u.test(path.at(-1)!)))
              checkOpaque(candidate, path.join("."), symbol);
          }
        }
      },
    };
  },
};
