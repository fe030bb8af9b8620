import { reactRouter } from '@react-router/dev/vite'

export default {
  plugins: [reactRouter()],
  // One bundle, as ours is, so that nothing reads process.env while it renders.
  ssr: { noExternal: true },
  define: { 'process.env.NODE_ENV': '"production"' },
}
