import { DefaultDeserializer } from "node:v8";

export { serialize } from "node:v8";

/** The hook that Node documents for subclasses. Its types leave it out. */
const { _readHostObject: readView } = DefaultDeserializer.prototype as unknown as { _readHostObject(): object };
const { slice } = Object.getPrototypeOf(Uint8Array.prototype) as { slice(): object };

/**
 * Node's own returns typed arrays as views of the message. Each would keep the whole message alive, and
 * `structuredClone` would copy all of it for every array.
 */
class CopyingDeserializer extends DefaultDeserializer {
  _readHostObject(): unknown {
    const view = readView.call(this);
    return "length" in view ? slice.call(view) : view;
  }
}

/** Reads what `serialize` wrote: all that `structuredClone` can copy, with every number exact. */
export function deserialize(bytes: Uint8Array): unknown {
  const deserializer = new CopyingDeserializer(bytes);
  deserializer.readHeader();
  return deserializer.readValue();
}
