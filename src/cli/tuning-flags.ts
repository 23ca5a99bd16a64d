// HotSpot's -XX flags that tune or report on machinery that Cortado does not have. Start-up scripts are full of them,
// so they are accepted and do nothing. Any other name is refused, which is how a misspelt flag gets noticed.

/** Whole families, by the start of the name. */
const FAMILIES = `
  AdaptiveSize AllocatePrefetch BiasedLocking C1 CICompiler CodeCache Eliminate Epsilon ErrorFile FlightRecorder G1
  HeapDump Inline JavaPriority JVMCI Loop NUMA Opto ParallelRefProc Perf RTM Shared Shenandoah StringDeduplication
  Tier0 Tier2 Tier3 Tier4 TLAB TypeProfile UseAdaptive UseXmm Verify`;

/** And by its end. */
const ENDINGS = "CodeHeapSize FreeRatio GCThreads Intrinsic Intrinsics RAMFraction RAMPercentage TenuringThreshold";

const NAMES = `
  ActiveProcessorCount AggressiveHeap AllocateHeapAt AllowParallelDefineClass AllowRedefinitionToAddDeleteMethods
  AllowUserSignalHandlers AlwaysActAsServerClassMachine AlwaysCompileLoopMethods AlwaysLockClassLoader AlwaysPreTouch
  AlwaysTenure ArchiveClassesAtExit BackgroundCompilation BytecodeVerificationLocal BytecodeVerificationRemote
  CheckJNICalls CITime ClassUnloadingWithConcurrentMark CompactStrings CompilationMode
  CompilerDirectivesFile CompilerThreadPriority CompilerThreadStackSize
  CompileThresholdScaling CompressedClassSpaceSize ContendedPaddingWidth CrashOnOutOfMemoryError CreateCoredumpOnCrash
  CriticalJNINatives DebugNonSafepoints DisableAttachMechanism DisplayVMOutput DisplayVMOutputToStderr
  DisplayVMOutputToStdout DoEscapeAnalysis DontCompileHugeMethods DumpLoadedClassList EagerJVMCI EnableContended
  EnableDynamicAgentLoading EnableJVMCI EnableJVMCIProduct ExitOnOutOfMemoryError ExplicitGCInvokesConcurrent
  ExtensiveErrorReports FreqInlineSize GCHeapFreeLimit GCLockerRetryAllocationCount GCPauseIntervalMillis GCTimeLimit
  GCTimeRatio GuaranteedSafepointInterval hashCode HeapBaseMinAddress IgnoreUnrecognizedVMOptions InitialCodeCacheSize
  InitialSurvivorRatio InitiatingHeapOccupancyPercent LargePageSizeInBytes LogCompilation LogFile LogVMOutput
  ManagementServer MarkStackSize MarkStackSizeMax MaxFDLimit MaxGCMinorPauseMillis MaxGCPauseMillis MaxInlineLevel
  MaxInlineSize MaxJavaStackTraceDepth MaxMetaspaceExpansion MaxMetaspaceSize MaxNewSize MaxNodeLimit MaxRAM
  MaxRecursiveInlineLevel MaxTrivialSize MaxVectorSize MetaspaceReclaimPolicy MetaspaceSize MinHeapDeltaBytes
  MinHeapSize MinMetaspaceExpansion MinSurvivorRatio MinTLABSize NativeMemoryTracking NeverActAsServerClassMachine
  NeverTenure NewRatio NewSize NodeLimitFudgeFactor ObjectAlignmentInBytes OldPLABSize OldSize
  OmitStackTraceInFastThrow OnError OnOutOfMemoryError OnStackReplacePercentage OptimizeFill OptimizeStringConcat
  PerBytecodeRecompilationCutoff PerMethodRecompilationCutoff PreferContainerQuotaForCPUCount PreserveFramePointer
  PretenureSizeThreshold PrintAssembly PrintAssemblyOptions PrintClassHistogram PrintCodeCache PrintCommandLineFlags
  PrintConcurrentLocks PrintFlagsFinal PrintInlining PrintNMTStatistics PrintStringTableStatistics PrintVMOptions
  RangeCheckElimination ResizePLAB ResizeTLAB RestrictContended RestrictReservedStack
  RewriteBytecodes RewriteFrequentPairs SafepointTimeout SafepointTimeoutDelay ScavengeBeforeFullGC SegmentedCodeCache
  ShowHiddenFrames ShowMessageBoxOnError ShrinkHeapInSteps SoftMaxHeapSize SoftRefLRUPolicyMSPerMB StackShadowPages
  StackTraceInThrowable StartAttachListener StartFlightRecording StringTableSize SuppressFatalErrorMessage SurvivorRatio
  TargetSurvivorRatio ThreadPriorityPolicy TieredCompilation TrimNativeHeapInterval TrustFinalNonStaticFields
  UnlockDiagnosticVMOptions UnlockExperimentalVMOptions UseAES UseBiasedLocking UseCodeCacheFlushing UseCompiler
  UseCompressedClassPointers UseCompressedOops UseCondCardMark UseContainerSupport UseCountedLoopSafepoints
  UseCounterDecay UseDynamicNumberOfCompilerThreads UseEpsilonGC UseFastJNIAccessors UseFastUnorderedTimeStamps UseFMA
  UseG1GC UseGCOverheadLimit UseHugeTLBFS UseInlineCaches UseInterpreter UseJVMCICompiler UseJVMCINativeLibrary
  UseLargePages UseLoopPredicate UseMaximumCompactionOnSystemGC UseNUMA UseNUMAInterleaving UseOnStackReplacement
  UseParallelGC UsePerfData UseRTMLocking UseSerialGC UseSHA UseSharedSpaces UseShenandoahGC UseSHM UseSignalChaining
  UseSSE UseStringDeduplication UseSuperWord UseThreadPriorities UseTLAB UseTransparentHugePages UseVectorCmov UseZGC
  VMThreadStackSize YoungPLABSize ZAllocationSpikeTolerance ZCollectionInterval ZFragmentationLimit ZProactive ZUncommit
  ZUncommitDelay`;

const words = (list: string): string[] => list.trim().split(/\s+/);

export function isTuningFlag(name: string): boolean {
  return (
    words(NAMES).includes(name) ||
    words(FAMILIES).some((start) => name.startsWith(start)) ||
    words(ENDINGS).some((end) => name.endsWith(end))
  );
}
