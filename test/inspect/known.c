#include <jni.h>
#include <stdio.h>

JNIEXPORT jint JNICALL Java_Known_throughC(JNIEnv *env, jclass known, jstring text, jint n) {
  if (n > 36) return 0;
  puts("C's own output");
  fflush(stdout);
  return (*env)->CallStaticIntMethod(env, known, (*env)->GetStaticMethodID(env, known, "calledBack", "(I)I"), n);
}
