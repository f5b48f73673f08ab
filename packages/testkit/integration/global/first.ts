import { Spec } from "@sycorax/testkit"
import { report } from "./report.ts"

Spec.run(report)
