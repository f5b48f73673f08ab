import type { DocumentTypeDecoration, TypedDocumentNode } from "@graphql-typed-document-node/core"
import type { Selection } from "@sycorax/graphql-client"
import type { TestClient } from "@sycorax/testkit/graphql"
import { Effect, Stream } from "effect"
import type { DocumentNode, TypedQueryDocumentNode } from "graphql"
import { expectTypeOf } from "vitest"

type Book = { title: string }
declare class TypedString<A, V> extends String implements DocumentTypeDecoration<A, V> {
  __apiType?: NonNullable<DocumentTypeDecoration<A, V>["__apiType"]>
}
declare const client: TestClient.Typed<"Db">
declare const node: TypedDocumentNode<Book, { id: string }>
declare const text: TypedString<Book, { id: string }>
declare const optional: TypedQueryDocumentNode<Book, { id?: string }>
declare const plain: DocumentNode

type Gives<A> = Effect.Effect<A, never, "Db">
type Emits<A> = Stream.Stream<A, never, "Db">

expectTypeOf(client.data(node, { id: "1" })).toEqualTypeOf<Gives<Book>>()
expectTypeOf(client.data(text, { id: "1" }, { headers: {} })).toEqualTypeOf<Gives<Book>>()
expectTypeOf(client.data(optional)).toEqualTypeOf<Gives<Book>>()
expectTypeOf(client.data(plain, { id: 1 })).toEqualTypeOf<Gives<Record<string, unknown>>>()
expectTypeOf(client.data("{ a }")).toEqualTypeOf<Gives<Record<string, unknown>>>()
expectTypeOf(client.events(text, { id: "1" })).toEqualTypeOf<Emits<Book>>()
expectTypeOf(Effect.map(client.execute(optional), ({ data }) => data)).toEqualTypeOf<Gives<Book | null | undefined>>()
expectTypeOf(Stream.map(client.subscribe(optional), ({ data }) => data!)).toEqualTypeOf<Emits<Book>>()
// @ts-expect-error The variables are required.
void client.data(node)
// @ts-expect-error So they are in the string form.
void client.events(text)
// @ts-expect-error The id is a string.
void client.execute(node, { id: 1 })
// @ts-expect-error There is no such variable.
void client.subscribe(optional, { di: "1" })

declare const count: Selection.Selection<"[query]", number>
declare const rename: Selection.Selection<"[mutation]", Book>
declare const added: Selection.Selection<"[subscription]", Book>
expectTypeOf(client.query({ count })).toEqualTypeOf<Gives<{ readonly count: number }>>()
expectTypeOf(client.mutation(rename)).toEqualTypeOf<Gives<Book>>()
expectTypeOf(client.subscription(added)).toEqualTypeOf<Emits<Book>>()
// @ts-expect-error It is a mutation.
void client.query(rename)
// @ts-expect-error A selection is no document.
void client.data(count)
