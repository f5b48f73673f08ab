/** A Kafka for tests, with clients to produce and take records. The clients need `kafkajs`. */
export { Cluster, layer, layerGlobal } from "./cluster.ts"
export { type ConsumedRecord, Consumer, layerConsumer, records, take } from "./consumer.ts"
export { layerProducer, produce, Producer, type ProducerRecord } from "./producer.ts"
export { topic } from "./topic.ts"
