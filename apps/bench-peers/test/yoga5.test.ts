import * as yoga from "graphql-yoga"
import { yogaSuite } from "../../../packages/graphql-server/test/executor/yogaSuite.ts"

yogaSuite(yoga)
