export * from '@vernal/autoconfigure';
export * from '@vernal/boot';
