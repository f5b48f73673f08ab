/** A Kafka for tests, with clients to produce, take and administer. The clients need `kafkajs`. */
export { Admin, layerAdmin } from "./admin.ts"
export { Cluster, layer, layerGlobal } from "./cluster.ts"
export { Consumer, layerConsumer, layerConsumerWith, records, take } from "./consumer.ts"
export type { ConsumedRecord } from "./member.ts"
export { layerProducer, layerProducerWith, produce, Producer, type ProducerRecord } from "./producer.ts"
export { topic } from "./topic.ts"
export { typed, type TypedTopic } from "./typed.ts"
