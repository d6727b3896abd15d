// Writes one declaration file per entry point, with only the declarations that its exports reach.
//
// tsc declares every source file. From an entry point's exports, each name is then followed to the top-level statement
// that declares it, and the statements are put side by side. dts-bundle-generator is far too slow here.
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import ts from "typescript";

const FOLDER = "build/types";

const declarationFileOf = (source) => `${FOLDER}/${source.replace(/\.ts$/, ".d.ts")}`;

/** The statements of this project that declare a symbol. There are none for a member, a parameter or a global. */
function statementsOf(checker, symbol) {
  const { declarations = [] } = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return declarations
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter(({ parent }) => parent && ts.isSourceFile(parent) && ts.isExternalModule(parent))
    .filter(({ parent }) => !parent.fileName.includes("/node_modules/"));
}

function bundle(checker, file) {
  const reached = new Set();
  const names = new Map();
  const reach = (symbol) => {
    for (const statement of statementsOf(checker, symbol)) {
      const { name } = ts.isVariableStatement(statement) ? statement.declarationList.declarations[0] : statement;
      const home = names.get(symbol.name) ?? statement.parent;
      if (name.text !== symbol.name || home !== statement.parent) {
        throw new Error(`${file.fileName} reaches ${symbol.name}, which is an alias or the name of two types`);
      }
      names.set(symbol.name, home);
      reached.add(statement);
    }
  };
  const visit = (node) => {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) reach(symbol);
    ts.forEachChild(node, visit);
  };
  checker.getExportsOfModule(checker.getSymbolAtLocation(file)).forEach(reach);
  const exported = new Set(reached);
  // Iterating over a set takes in what is added meanwhile.
  for (const statement of reached) visit(statement);

  const texts = [...reached].map((statement) => {
    const comment = statement.jsDoc?.at(-1)?.getText().concat("\n") ?? "";
    const text = statement.getText().replace(/import\("\.[^"]*"\)\./g, "");
    return comment + (exported.has(statement) ? text : text.replace(/^export /, ""));
  });
  return `${[...texts, "export {};"].join("\n")}\n`;
}

/** `entryPoints` gives the source file for each name in dist/. */
export function buildTypes(entryPoints) {
  rmSync(FOLDER, { recursive: true, force: true });
  const flags = ["--declaration", "--emitDeclarationOnly", "--noCheck", "--outDir", FOLDER];
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...flags], { stdio: "inherit" });

  const roots = Object.values(entryPoints).map(declarationFileOf);
  const program = ts.createProgram(roots, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  for (const [name, source] of Object.entries(entryPoints)) {
    const file = program.getSourceFile(declarationFileOf(source));
    writeFileSync(`dist/${name}.d.ts`, bundle(program.getTypeChecker(), file));
  }
}
