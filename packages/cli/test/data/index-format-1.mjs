// Written by `vernal index`. Do not edit: run the command again.
/* eslint-disable */
import * as m0 from './till.js';
import * as m1 from '@vernal/autoconfigure/internal';
import * as m2 from '@vernal/autoconfigure/internal/failure';
import * as m3 from '@vernal/starter-express';
import * as m4 from '@vernal/starter-fastify';
import * as m5 from '@vernal/starter-pino/internal';
import * as m6 from '@vernal/starter-postgres';
import * as m7 from '@vernal/starter-postgres/internal';
import * as m8 from '@vernal/starter-redis';
import * as m9 from '@vernal/starter-redis/internal';
import * as m10 from '@vernal/starter-sqlite';
import * as m11 from '@vernal/starter-sqlite/internal';

// prettier-ignore
export const modules = {
  vernalIndex: 1,
  modules: [
    m0,
  ],
  manifests: [
    {
      name: '@vernal/autoconfigure',
      factories: {
        'ApplicationContextInitializer': ['./dist/internal.js#AutoConfigurationInitializer'],
        'AutoConfiguration': ['./dist/internal.js#AvailabilityAutoConfiguration', './dist/internal.js#HealthAutoConfiguration', './dist/internal.js#MessageSourceAutoConfiguration'],
        'FailureAnalyzer': ['./dist/failure.js#WebServerFailureAnalyzer'],
      },
      modules: {
        './dist/internal.js': m1,
        './dist/failure.js': m2,
      },
    },
    {
      name: '@vernal/starter-express',
      factories: {
        'AutoConfiguration': ['./dist/index.js#ExpressAutoConfiguration'],
        'WebStack': ['./dist/index.js#ExpressWebStack'],
      },
      modules: {
        './dist/index.js': m3,
      },
    },
    {
      name: '@vernal/starter-fastify',
      factories: {
        'AutoConfiguration': ['./dist/index.js#FastifyAutoConfiguration'],
        'WebStack': ['./dist/index.js#FastifyWebStack'],
      },
      modules: {
        './dist/index.js': m4,
      },
    },
    {
      name: '@vernal/starter-pino',
      factories: {
        'LoggingSystem': ['./dist/internal.js#PinoLoggingSystem'],
        'ApplicationContextInitializer': ['./dist/internal.js#PinoInitializer'],
      },
      modules: {
        './dist/internal.js': m5,
      },
    },
    {
      name: '@vernal/starter-postgres',
      factories: {
        'AutoConfiguration': ['./dist/index.js#PostgresAutoConfiguration'],
        'FailureAnalyzer': ['./dist/internal.js#PostgresFailureAnalyzer'],
      },
      modules: {
        './dist/index.js': m6,
        './dist/internal.js': m7,
      },
    },
    {
      name: '@vernal/starter-redis',
      factories: {
        'AutoConfiguration': ['./dist/index.js#RedisAutoConfiguration'],
        'FailureAnalyzer': ['./dist/internal.js#RedisFailureAnalyzer'],
      },
      modules: {
        './dist/index.js': m8,
        './dist/internal.js': m9,
      },
    },
    {
      name: '@vernal/starter-sqlite',
      factories: {
        'AutoConfiguration': ['./dist/index.js#SqliteAutoConfiguration'],
        'FailureAnalyzer': ['./dist/internal.js#SqliteFailureAnalyzer'],
      },
      modules: {
        './dist/index.js': m10,
        './dist/internal.js': m11,
      },
    },
  ],
};
