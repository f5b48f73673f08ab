import { Spec } from "@sycorax/testkit"
import { TestPostgres, TestRedis } from "@sycorax/testkit/fixtures"
import { TestKafka } from "@sycorax/testkit/kafka"
import { Layer } from "effect"

export const report = Spec.test("prints the global servers", function* () {
  const [postgres, redis, kafka] = [yield* TestPostgres.Server, yield* TestRedis.Server, yield* TestKafka.Cluster]
  console.log(`servers ${postgres.url} ${redis.url} ${kafka.brokers[0]}`)
}).pipe(Spec.provide(Layer.mergeAll(TestPostgres.layerGlobal, TestRedis.layerGlobal, TestKafka.layerGlobal)))
