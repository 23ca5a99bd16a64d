export const USAGE = `Usage: cortado [options] <main class> [args...]
       cortado [options] -jar <file.jar> [args...]
       cortado [options] -m <module>[/<main class>] [args...]
       cortado [options] <File.java> [args...]
       cortado --tool <javac|jar|javap|...> [-J<option>...] [args...]

Runs a Java program, and takes the same options as java.

  -cp, --class-path <path>    folders and JARs to search; lib/* is every JAR in lib
  -p, --module-path <path>    folders of modules; : separates the entries of a path, or ; on Windows
  --add-modules <names>       modules to resolve besides the main one
  -D<name>=<value>            set a system property
  -ea, -da[:<class>|:<package>...]
                              enable or disable assertions
  -Xmx<size>                  largest heap, up to 3g
  -XX:MaxRAMPercentage=<n>    largest heap, as a share of the machine's or container's memory
  -Xss<size>                  stack size of a thread
  -verbose:class, -verbose:gc report each class loaded, or each collection
  --source <release>          treat the file as source code of that release
  --enable-preview            allow the preview features of the library's release
  --dry-run                   load the main class, but do not run it
  --list-modules              list the observable modules
  -d, --describe-module <name>
                              describe a module
  @<file>                     read more arguments from a file
  --library <release>|<folder>|installed
                              run on the class library of Java 17, 21 or 25, or on an installed one
  --java-home                 print a folder that works as JAVA_HOME, with Cortado as its java
  --version, --show-version   print the version, and stop or go on
  --help, --help-extra        print this text, or the options for engines and diagnosis

A program runs on Java 17, or on Java 25 if its classes need that.
`;

export const EXTRA_USAGE = `Engines and compilers:
  -zero                       use the portable interpreter, and generate no machine code
  -Xint, -Xmixed, -Xcomp      compile no methods, the hot ones (the default), or all
  -XX:TieredStopAtLevel=<n>   0 interprets; 1 to 3 stop at the baseline compiler
  -XX:CompileThreshold=<n>    calls after which a method is compiled
  -XX:L2Threshold=<n>         milliseconds of samples after which it is optimized; 0 skips L1
  -XX:UseAVX=0                keep generated code to SSE2
  -XX:CompileCommand=<print|exclude|compileonly|inline|dontinline>,<class>::<method>
  -XX:ReservedCodeCacheSize=<size>

Diagnosis:
  -XshowSettings[:vm|properties|locale]
  -XX:CPUProfile=<file>       sample Java's stacks into a .cpuprofile, for DevTools or speedscope
  -XX:+DumpPerfMapAtExit      name the generated code for Linux's perf
  -XX:ScheduleSeed=<n>        switch threads at points drawn from n, in virtual time, so that a race replays
  -XX:ScheduleSearch=[<first>-]<last>
                              try seeds until one fails or deadlocks
  -XX:+PrintCompilation       report each method compiled
  -XX:+PrintInterpreter       disassemble the interpreter
  -XX:+PrintStubCode          disassemble the stubs
  -XX:+PrintIR, -XX:+VerifyIR print or check the optimizer's graph after each pass
  -XX:+PrintMessageCounts     at exit, count the calls from Java into the runtime
  -XX:GCALotInterval=<n>      stress: collect at every nth safepoint
  -XX:L1Registers=<n>         stress: leave the baseline compiler n registers of each kind
  -XX:DeoptimizeALotInterval=<n>
                              stress: discard the running optimized code at every nth poll

Classes and modules:
  -Xverify:<none|remote|all>  verify no classes, all but the boot loader's (the default), or all
  -Xbootclasspath/a:<path>    append to the boot loader's search path
  --add-reads <module>=<modules>
  --add-exports, --add-opens <module>/<package>=<modules>
  --patch-module <module>=<path>
  --limit-modules <names>, --upgrade-module-path <path>
  --validate-modules, --show-module-resolution
  --enable-native-access <modules>

From Java 21 on:
  --finalization=disabled     call no finalize methods

From Java 25 on:
  --illegal-native-access=<allow|warn|deny>
  --sun-misc-unsafe-memory-access=<allow|warn|debug|deny>

HotSpot's tuning flags, such as -XX:+UseG1GC, are accepted and have no effect.
`;

export const LOG_USAGE = `-Xlog:gc          report each collection on standard output
-Xlog:class+load  report each class loaded on standard output
-Xlog:disable     report neither

Other tags, outputs and decorators are accepted and have no effect.
`;
