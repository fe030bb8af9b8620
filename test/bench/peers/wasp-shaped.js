// An imitation of a Wasp server: the same libraries around an operation, and none of Wasp's code.
import cookieParser from 'cookie-parser'
import cors from 'cors'
import express from 'express'
import helmet from 'helmet'
import morgan from 'morgan'
import superjson from 'superjson'
import { add, rows } from './handlers.js'

const { HOST, PORT } = process.env
const operations = express.Router()
for (const [name, { input, run }] of Object.entries({ add, rows })) {
  operations.post(`/${name}`, (req, res) => {
    res.json(superjson.serialize(run(input.parse(superjson.deserialize(req.body)))))
  })
}

express()
  .use(helmet(), cors({ origin: [`http://${HOST}:${PORT}`] }), morgan('dev'))
  .use(express.json(), express.urlencoded(), cookieParser())
  .use('/operations', operations)
  .listen(PORT, HOST)
