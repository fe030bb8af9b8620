#!/usr/bin/env node
import module from 'node:module'

// From Node 22 on, later runs reuse the compiled code of Vite and the rest.
module.enableCompileCache?.()
await import('../dist/main.js')
