// Boot's own parts. Each is exported here and listed in `package.json` as `./dist/internal.js#Name`.
export {};
