declare module "@openpgp/seek-bzip" {
  interface Input {
    readByte(): number;
    read(into: Uint8Array, offset: number, length: number): number;
    eof(): boolean;
  }
  const Bunzip: { decode(input: Input, output: { writeByte(byte: number): void }, multistream: boolean): void };
  export default Bunzip;
}
