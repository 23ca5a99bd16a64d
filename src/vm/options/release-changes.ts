// What each release's `java` changes in the options of the one before it. The rest of this folder describes Java 17's,
// and gives every option its meaning. A list has options by their name, without any value, and -XX flags without `-XX:`.
import type { FeatureRelease } from "../../host/node/library.ts";

/** What a release has in place of what the one before it had. */
export interface Traits {
  /** The module and class that compile and run a source file. */
  readonly sourceLauncher: string;
  /** The options that tell the library that it runs a source file. */
  readonly sourceOptions: readonly string[];
  /** Whether `--source` with no file is left for the source launcher to refuse. If not, it gets the usage text. */
  readonly launchesWithoutSource: boolean;
  /** What the launcher makes of the spellings of early releases. Some stand for nothing. */
  readonly oldSpellings: Readonly<Record<string, string>>;
  /** The properties that `-D` does not set. */
  readonly ignoredProperties: readonly string[];
  /** A flag's value of the type `double`, other than a size. */
  readonly fraction: RegExp;
}

export interface ReleaseChanges extends Partial<Traits> {
  readonly release: FeatureRelease;
  /** Earlier releases refuse these. A flag that nothing else names has no effect. */
  readonly added?: string;
  /** Refused from this release on. */
  readonly removed?: string;
  /** Flags that are ignored with a warning, by the version that the warning names. */
  readonly obsolete?: Readonly<Record<string, string>>;
  /** Flags that work with a warning, by the version that the warning names. */
  readonly deprecated?: Readonly<Record<string, string>>;
  /** Other options that work with a warning, by the warning's text, in which `%s` is the name. */
  readonly warnings?: Readonly<Record<string, string>>;
}

const DEPRECATED = "%s option is deprecated and may be removed in a future release.";

const OLD_SPELLINGS: Record<string, string> = {
  "-verbosegc": "-verbose:gc",
  "-verify": "-Xverify:all",
  "-verifyremote": "-Xverify:remote",
  "-noverify": "-Xverify:none",
  "-Xfuture": "-Xverify:all",
  "-noclassgc": "-Xnoclassgc",
  "-debug": "-Xdebug",
  "-checksource": "",
  "-cs": "",
  "-noasyncgc": "",
};

export const FIRST_TRAITS: Traits = {
  sourceLauncher: "jdk.compiler/com.sun.tools.javac.launcher.Main",
  sourceOptions: [],
  launchesWithoutSource: true,
  oldSpellings: OLD_SPELLINGS,
  ignoredProperties: [],
  fraction: /^-?\d+\.\d+$/,
};

/** Oldest first. Cortado does not repeat the warnings of Java 17 about what is deprecated, so 21 lists those too. */
export const RELEASE_CHANGES: readonly ReleaseChanges[] = [
  {
    release: 17,
    obsolete: { "17.0": "AssertOnSuspendWaitFailure SuspendRetryCount SuspendRetryDelay TraceSuspendWaitFailures" },
  },
  {
    release: 21,
    ignoredProperties: ["java.compiler"],
    fraction: /^-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i,
    added: `--finalization
      AlwaysPreTouchStacks AutoCreateSharedArchive CIPrintCompilerName CodeEntryAlignment DelayCompilerStubsGeneration
      DoJVMTIVirtualThreadTransitions DuplicateBackedge ErrorLogSecondaryErrorDetails GCCardSizeInBytes LockingMode
      MallocLimit MinInlineFrequencyRatio OptimizeUnstableIf ReplayCompiles ReplayIgnoreInitErrors ReplayReduce
      ReplaySuppressInitializers ShowCarrierFrames StressIncrementalInlining StressSecondarySupers TraceDeoptimization
      UseGraalJIT UseMadvPopulateWrite UseSecondarySupersCache UseSecondarySupersTable UseSystemMemoryBarrier
      UseThreadsLockThrottleLock VMContinuations ZAsyncUnmappingLimit ZBufferStoreBarriers ZCollectionIntervalMajor
      ZCollectionIntervalMinor ZCollectionIntervalOnly ZGenerational ZIndexDistributorStrategy ZVerifyRemembered
      ZYoungCompactionLimit`,
    removed: `AliasLevel AlwaysLockClassLoader AssertOnSuspendWaitFailure BiasedLockingBulkRebiasThreshold
      BiasedLockingBulkRevokeThreshold BiasedLockingDecayTime BiasedLockingStartupDelay CriticalJNINatives
      DynamicallyResizeSystemDictionaries ExtendedDTraceProbes FilterSpuriousWakeups G1EagerReclaimHumongousObjects
      G1EagerReclaimHumongousObjectsWithStaleRefs G1RSetRegionEntries G1RSetSparseRegionEntries
      G1VerifyRSetsDuringFullGC GCParallelVerificationEnabled HotMethodDetectionLimit InlineFrequencyCount
      InlineNIOCheckIndex LogTouchedMethods MallocMaxTestWords MetaspaceGuardAllocations MetaspaceHandleDeallocations
      MinInliningThreshold PreferContainerQuotaForCPUCount PrefetchFieldsAhead PrintBiasedLockingStatistics
      PrintPreciseBiasedLockingStatistics PrintSharedDictionary PrintTouchedMethodsAtExit ShenandoahElasticTLAB
      ShenandoahLoopOptsAfterExpansion ShenandoahNMethodBarrier ShenandoahSelfFixing ShenandoahSuspendibleWorkers
      ShenandoahUnloadClassesFrequency StressCodeAging SuspendRetryCount SuspendRetryDelay TraceSuspendWaitFailures
      UseBiasedLocking UseCodeAging UseContainerCpuShares UseHeavyMonitors UseOptoBiasInlining`,
    obsolete: {
      "19.0": "DumpSharedSpaces DynamicDumpSharedSpaces RequireSharedSpaces UseSharedSpaces",
      "20.0": `G1ConcRefinementGreenZone G1ConcRefinementRedZone G1ConcRefinementServiceIntervalMillis
        G1ConcRefinementThresholdStep G1ConcRefinementYellowZone G1UseAdaptiveConcRefinement`,
      "21.0": `EnableWaitForParallelLoad G1ConcRSHotCardLimit G1ConcRSLogCacheSize G1UsePreventiveGC
        MetaspaceReclaimPolicy RefDiscoveryPolicy`,
    },
    deprecated: {
      "8.0": "MaxGCMinorPauseMillis",
      "10.0": "InitialRAMFraction MaxRAMFraction MinRAMFraction",
      "12.0": "TLABStats",
      "13.0": "AllowRedefinitionToAddDeleteMethods FlightRecorder",
    },
    warnings: {
      [DEPRECATED]: "-Xfuture",
      "%s option is no longer supported.": "-checksource -cs -noasyncgc",
      "Options -Xverify:none and -noverify were deprecated in JDK 13 and will likely be removed in a future release.":
        "-Xverify:none",
      "The java.compiler system property is obsolete and no longer supported.": "-Djava.compiler",
    },
  },
  {
    release: 25,
    sourceLauncher: "jdk.compiler/com.sun.tools.javac.launcher.SourceLauncher",
    sourceOptions: ["-Dsun.java.launcher.mode=source"],
    launchesWithoutSource: false,
    oldSpellings: { ...OLD_SPELLINGS, "-debug": "" },
    added: `--illegal-native-access --sun-misc-unsafe-memory-access
      AbortVMOnAOTCodeFailure AbortVMOnSafepointTimeoutDelay AlwaysRecordEvolDependencies AOTAdapterCaching AOTCache
      AOTCacheOutput AOTCacheParallelRelocation AOTClassLinking AOTCodeMaxSize AOTCompileEagerly AOTConfiguration
      AOTInvokeDynamicLinking AOTMode AOTPrintTrainingInfo AOTRecordTraining AOTReplayTraining AOTStubCaching
      AOTVerifyTrainingData AutoVectorizationOverrideProfitability CaptureBailoutInformation
      DeoptimizeOnAllocationException EnableX86ECoreOpts FullGCHeapDumpLimit LibJVMCICompilerThreadHidden
      LightweightFastLockingSpins LogClassLoadingCauseFor MergeStores PrintCompilerMemoryStatisticsAtExit
      PrintMemoryMapAtExit PrintVMInfoAtExit ProfileExceptionHandlers ReduceAllocationMerges
      ServiceThreadCleanupInterval SkipTier2IfPossible StressMacroExpansion StressUnstableIfTraps
      SuperWordAutomaticAlignment SuperWordStoreToLoadForwardingFailureDetection UseAPX UseCompactObjectHeaders
      UseObjectMonitorTable UserThreadWaitAttemptsAtExit UseStoreStoreForCtor X86ICacheSync
      ZStressFastMediumPageAllocation ZUseMediumPageSizeRange`,
    removed: `-checksource -cs -noasyncgc -Xfuture -Xnoagent
      AdaptiveSizePolicyCollectionCostMargin ArrayAllocatorMallocLimit BaseFootPrintEstimate DefaultMaxRAMFraction
      DontYieldALot DoReserveCopyInSuperWord EnableWaitForParallelLoad ExpandSubTypeCheckAtParseTime
      G1ConcRefinementGreenZone G1ConcRefinementRedZone G1ConcRefinementServiceIntervalMillis
      G1ConcRefinementThresholdStep G1ConcRefinementYellowZone G1ConcRSHotCardLimit G1ConcRSLogCacheSize
      G1UseAdaptiveConcRefinement G1UsePreventiveGC GCLockerEdenExpansionPercent GCLockerRetryAllocationCount
      HeapFirstMaximumCompactionCount InitialRAMFraction InlineCacheBufferSize MaxGCMinorPauseMillis MaxRAMFraction
      MinRAMFraction NUMAPageScanRate OldSize ParallelOldDeadWoodLimiterMean ParallelOldDeadWoodLimiterStdDev
      PostLoopMultiversioning PreserveAllAnnotations PrintMethodFlushingStatistics PrintPreciseRTMLockingStatistics
      ProcessDistributionStride RefDiscoveryPolicy RegisterFinalizersAtInit RTMAbortRatio RTMAbortThreshold
      RTMLockingCalculationDelay RTMLockingThreshold RTMRetryCount RTMSpinLoopCount RTMTotalCountIncrRate
      ScavengeBeforeFullGC ShenandoahHumongousThreshold ShenandoahIUBarrier TimeLinearScan TLABStats UseCounterDecay
      UseEmptySlotsInSupers UseHugeTLBFS UseNotificationThread UseRTMDeopt UseRTMForStackLocks UseRTMLocking
      UseRTMXendForLockBusy UseSHM UseVtableBasedCHA VerifyGCLevel VerifyObjectStartArray VerifyRememberedSets
      ZAsyncUnmappingLimit ZVerifyViews`,
    obsolete: {
      "24.0": "ZGenerational",
      "25.0": "PerfDataSamplingInterval UseLinuxPosixThreadCPUClocks ZMarkStackSpaceLimit",
    },
    deprecated: { "24.0": "LockingMode", "25.0": "UseCompressedClassPointers UseOprofile" },
    warnings: {
      [DEPRECATED]: "-debug -ms -mx -noclassgc -ss -verbosegc -verify -verifyremote",
      "Option %s was deprecated in JDK 22 and will likely be removed in a future release.": "-Xdebug",
    },
  },
];
