#include "support.h"

/* Node exports a function of this name. */
const char *uv_version_string(void) { return "bundled"; }

JNIEXPORT jstring Java_NativeCalls_bundledVersion(JNIEnv *env, jclass self) { return JNI(NewStringUTF, uv_version_string()); }
