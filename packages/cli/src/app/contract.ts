// The interface of the generated entry. These are types alone, so nothing of /runtime is loaded.
export type { AppInfo, BuildManifest, Entry, LoadedApp, Pages, RunningApp } from '@app/core/runtime'
