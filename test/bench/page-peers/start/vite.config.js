import { tanstackStart } from '@tanstack/react-start/plugin/vite'
import react from '@vitejs/plugin-react'

export default {
  plugins: [tanstackStart(), react()],
  // One bundle, as ours is, so that nothing reads process.env while it renders.
  ssr: { noExternal: true },
  define: { 'process.env.NODE_ENV': '"production"' },
}
