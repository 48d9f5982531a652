import vernal from '@vernal/compiler/vite';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  plugins: [vernal()],
  test: { testTimeout: 60_000, hookTimeout: 60_000 },
});
