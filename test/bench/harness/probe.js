// Loaded into every measured server, ours and the peers', to answer questions about the process.
import { Session } from 'node:inspector/promises'

let session

const answers = {
  cpu() {
    const { user, system } = process.cpuUsage()
    return user + system
  },
  memory() {
    globalThis.gc()
    return process.memoryUsage()
  },
  peakMemory: () => process.resourceUsage().maxRSS * 1024,
  async startProfile() {
    session = new Session()
    session.connect()
    await session.post('Profiler.enable')
    await session.post('Profiler.setSamplingInterval', { interval: 200 })
    return session.post('Profiler.start')
  },
  async stopProfile() {
    const { profile } = await session.post('Profiler.stop')
    session.disconnect()
    return profile
  },
}

// Workers and child processes inherit the flag that loads this file, but not the channel.
if (process.send) {
  process.on('message', async (question) => process.send(await answers[question]()))
  process.on('disconnect', () => process.exit())
}
