/** Whether a name matches a pattern in which `*` stands for any text and `?` for any character. */
export function matchesGlob(glob: string, name: string): boolean {
  const pattern = glob.replace(/\*+|[?\\^$.|+()[\]{}]/g, (token) => {
    if (token === "?") return ".";
    return token.startsWith("*") ? ".*" : `\\${token}`;
  });
  return new RegExp(`^${pattern}$`, "su").test(name);
}
