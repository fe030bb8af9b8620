export { createStorage, type StorageOptions, type StoragePlugin } from './create-storage.js'
export type {
  ByteRange,
  DirectUpload,
  DownloadOptions,
  FileBody,
  FileInfo,
  ListedFile,
  Storage,
  StorageProvider,
  StoredFile,
  UploadOptions,
} from './types.js'
