/** The part of elfy that `dump` uses. It has no types of its own. */
declare module "elfy" {
  /** It also has `addralign` and `entsize`, which elfy reads from the wrong offsets in ELF64. */
  export interface ElfSection {
    readonly name: string;
    readonly type: string | number;
    readonly flags: Readonly<Record<string, true>>;
    readonly off: number;
    readonly size: number;
    readonly link: number;
    readonly data: Buffer;
  }

  export interface ElfFile {
    readonly class: string;
    readonly endian: string;
    readonly type: string | undefined;
    readonly machine: string | undefined;
    readonly version: number;
    readonly ehsize: number;
    readonly phnum: number;
    readonly shoff: number;
    readonly shentsize: number;
    readonly shnum: number;
    readonly body: { readonly sections: readonly ElfSection[] };
  }

  const elfy: { parse(bytes: Buffer): ElfFile };
  export default elfy;
}
