import ts from "../typescript.cjs";
import { specifierOf } from "../../analysis/analyzer/importers.js";
import { usesWirelock } from "../source-text.js";

/** Why the rules may have missed something in a file that uses Wirelock, so that a clean result would mislead. */
export function blindSpotOf(program: ts.Program, file: ts.SourceFile): string | undefined {
  if (!usesWirelock(file.text)) return undefined;
  const [fault] = program.getSyntacticDiagnostics(file);
  if (fault) {
    const { line, character } = file.getLineAndCharacterOfPosition(fault.start);
    const cause = ts.flattenDiagnosticMessageText(fault.messageText, " ");
    return `${file.fileName}:${line + 1}:${character + 1}: ${cause} Mend the syntax, so that the file can be checked.`;
  }
  const checker = program.getTypeChecker();
  const isLost = file.statements.some((statement) => {
    const specifier = specifierOf(ts, statement);
    const isOurs =
      specifier &&
      ts.isStringLiteral(specifier) &&
      /^wirelock($|\/(stream|kafka|pravega|events)$)/.test(specifier.text);
    return isOurs && !checker.getSymbolAtLocation(specifier);
  });
  if (!isLost) return undefined;
  return (
    'The code imports "wirelock", but TypeScript cannot find it, so its use cannot be checked. Install the ' +
    'dependencies, and set "moduleResolution" to "nodenext" or "bundler" in the tsconfig.'
  );
}
