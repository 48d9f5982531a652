/// <reference lib="esnext.disposable" preserve="true" />
import 'reflect-metadata';

// Declaring beans
export { Bean, type BeanDecorator, type FactoryAnnotation } from './decorators/bean.js';
export { Component, Configuration, Repository, Service } from './decorators/component.js';
export type { ComponentDecorator, ConfigurationOptions } from './decorators/component.js';
export { composeDecorators } from './decorators/compose.js';
export { Conditional, type ConditionAnnotation, Profile } from './decorators/conditional.js';
export type {
  ClassAnnotation,
  ClassOrMethodAnnotation,
  FieldContext,
  InjectionAnnotation,
  MethodAnnotation,
} from './decorators/decorator-types.js';
export { Lifecycle, PostConstruct, PreDestroy } from './decorators/hooks.js';
export { Autowired, Inject, type InjectDecorator, Value } from './decorators/inject.js';
export { Listener, type ListenerAnnotation } from './decorators/listener.js';
export { Order } from './decorators/order.js';
export { HIGHEST_PRECEDENCE, LOWEST_PRECEDENCE, ORDER, type Ordered } from './definitions/order.js';
export { all, lazy, named, optional, provider, value } from './definitions/dependency.js';
export type { Dependency, DependencyForm, Resolved, ResolvedAll } from './definitions/dependency.js';
export { type Class, type InjectionToken, token, type Token } from './support/token.js';

// Annotations and interceptors
export { annotation, type Annotation } from './decorators/annotation.js';
export { Interceptor } from './decorators/interceptor.js';
export type {
  AnnotationCheckContext,
  AnnotationKey,
  AnnotationOptions,
  AnnotationTarget,
  AnnotationUse,
  MethodCall,
  MethodInterceptor,
} from './definitions/annotations/annotation.js';
export { InvalidAnnotationError } from './definitions/annotations/invalid-annotation-error.js';

// The context and its extension points
export type { Importable, ImportContext, ImportSelector } from './definitions/contracts/import-selector.js';
export type {
  Condition,
  ConditionContext,
  ConditionEvaluation,
  ConditionLike,
  ConditionOutcome,
  ConditionTarget,
} from './definitions/conditions/condition.js';
export { ApplicationContext } from './context/application-context.js';
export type { ContextState } from './context/context-settings.js';
export type { ApplicationContextAware } from './context/application-context-aware.js';
export type { ContextOptions } from './context/context-options.js';
export type { BeanDefinition, BeanOptions, ComponentOptions } from './definitions/bean-definition.js';
export type { BeanFactory, BeanReplacement } from './definitions/bean-factory.js';
export { FactoryBean } from './definitions/callbacks.js';
export type {
  BeanDefinitionRegistryPostProcessor,
  BeanFactoryPostProcessor,
  BeanNameAware,
  BeanPostProcessor,
  InitializingBean,
  SmartInitializingSingleton,
} from './definitions/callbacks.js';
export type { ApplicationStartup, StartupStep, StepTags } from './support/diagnostics/application-startup.js';
export { Logger, type LogLevel } from './support/diagnostics/logger.js';
export {
  ApplicationContextEvent,
  ApplicationEvent,
  ContextClosedEvent,
  ContextRefreshedEvent,
} from './context/events/application-event.js';
export {
  ApplicationEventMulticaster,
  type ApplicationListener,
  type ListenerOptions,
} from './definitions/contracts/application-listener.js';
export type { SourcePosition } from './support/diagnostics/source-position.js';
export type { StartupWarning, StartupWarnings } from './support/diagnostics/startup-warnings.js';
export type { BeanGraph, BeanGraphNode } from './plan/bean-graph.js';
export type { ScannedFile } from './scan/scan-result-collector.js';
export type { ClassFilter, ScanFilter, ScanOptions } from './definitions/contracts/scan-options.js';
export type { ScanModules } from './scan/scanner.js';
export type { OpenScope, Scope } from './definitions/contracts/scope.js';

// Errors
export type { BeanReference, InjectionSite } from './definitions/errors/bean-reference.js';
export { ConditionLimitError, ConditionLoopError, RivalDefaultsError } from './definitions/errors/condition-errors.js';
export {
  BeanAccessError,
  BeanCreationError,
  ContextStateError,
  ScopeNotActiveError,
  ShutdownError,
  StalledStartError,
  StartAbortedError,
  type PendingWork,
} from './definitions/errors/runtime-errors.js';
export { EntryImportError, ScanError } from './definitions/errors/scan-errors.js';
export { type MessageParts, ProblemsError, UsageError, VernalError } from './support/errors/vernal-error.js';
export {
  AmbiguousBeanError,
  CircularDependencyError,
  DuplicateBeanNameError,
  ErasedTypeError,
  InvalidDefinitionError,
  NoSuchBeanError,
  SettingInjectionError,
} from './definitions/errors/wiring-errors.js';
export type { BeanQuery, ErasureCause, SwitchedOffBean } from './definitions/errors/wiring-errors.js';

// Settings
export { Environment } from './environment/environment.js';
export {
  ConfigLimitError,
  InvalidProfileError,
  InvalidPropertyError,
  MissingPropertyError,
  PlaceholderCycleError,
} from './environment/errors.js';
export type { PropertyExplanation, PropertySourceExplanation } from './environment/explanation.js';
export { listOf, mapOf } from './environment/property-type.js';
export type { ListType, MapType, PropertyType, PropertyValue } from './environment/property-type.js';
export { isSecretKey, MASK, maskText, maskValue } from './environment/secrets.js';
export { Origin } from './environment/sources/origin.js';
export { MapPropertySource, type PropertySource } from './environment/sources/property-source.js';
export type { PropertySources } from './environment/sources/property-sources.js';
export { integer, oneOf, type Converter } from './environment/types/converters.js';
export { DataSize } from './environment/types/data-size.js';
export { Duration } from './environment/types/duration.js';
export { Timeout } from './environment/types/timeout.js';
export { tokenOf } from './metadata/token-of.js';
