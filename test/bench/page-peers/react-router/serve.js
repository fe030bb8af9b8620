import { createServer } from 'node:http'
import { createRequestListener } from '@react-router/node'
import * as build from './build/server/index.js'

createServer(createRequestListener({ build })).listen(process.env.PORT, process.env.HOST)
