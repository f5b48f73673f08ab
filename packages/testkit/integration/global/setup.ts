import { globalSetup, TestPostgres, TestRedis } from "@sycorax/testkit/fixtures"
import { TestKafka } from "@sycorax/testkit/kafka"

export default globalSetup(TestPostgres.layer(), TestRedis.layer(), TestKafka.layer())
