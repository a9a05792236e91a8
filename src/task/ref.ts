declare const holds: unique symbol;

/** A kind of artifact, such as `outcomes`, and the type of its values. */
export interface Kind<T = unknown> {
  readonly name: string;
  readonly [holds]?: T;
}

/** Names an artifact by its content. A `Ref` inside another artifact is a link that the store can follow. */
export interface Ref<T = unknown> {
  readonly kind: string;
  readonly hash: string;
  readonly [holds]?: T;
}

/** Values may hold JSON, non-finite numbers, refs, and Float64, Float32, Int32, Uint32 and Uint8 arrays. */
export function defineKind<T>(name: string): Kind<T> {
  return { name };
}

export function isKind<T>(ref: Ref, kind: Kind<T>): ref is Ref<T> {
  return ref.kind === kind.name;
}
