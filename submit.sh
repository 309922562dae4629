#!/usr/bin/env bash
# Runs a Backstep command through Spark's submit path, building the jar first where it is missing or stale.
# Usage: submit.sh COMMAND [options] [-- spark-submit options]. See submit.sh --help.
set -euo pipefail

self=${BASH_SOURCE[0]}
while [[ -L $self ]]; do
  link=$(readlink "$self")
  [[ $link == /* ]] && self=$link || self=$(dirname "$self")/$link
done
root=$(CDPATH='' cd -- "$(dirname "$self")" && pwd)
target=$root/job/target
jar=$target/backstep.jar
java=${JAVA_HOME:+$JAVA_HOME/bin/}java

# Under cron's plain C locale, Java cannot open a file whose name is not ASCII.
if [[ $(uname) == Linux && ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} =~ ^(C|POSIX)$ ]]; then
  export LC_ALL=C.UTF-8
fi

fail() {
  echo "error: $*" >&2
  exit 1
}

is_stale() {
  [[ ! -f $jar || ! -d $target/spark/jars ]] || [[ -n $(cd "$root" && find pom.xml {common,job}/{pom.xml,src/main} \
    conf/defaults.conf conf/paper.conf conf/sample -newer "$jar" -print -quit) ]]
}

build() {
  command -v mvn >/dev/null || fail "building the jar needs Maven"
  echo "Building backstep.jar (the first time also downloads Spark)..." >&2
  local platform log
  platform=$(uname -sm | sed 's/Linux /linux-/; s/Darwin /macosx-/; s/aarch64/arm64/')
  log=$(cd "$root" && mvn -B -q -Dquick -Dmaven.test.skip -Djavacpp.platform="${BACKSTEP_PLATFORM:-$platform}" package 2>&1) \
    || { rm -f "$jar"; fail "the build failed:"$'\n'"$log"; }
  # Maven dates the jar by its newest class, which is older than a source that was saved unchanged.
  touch "$jar"
}

command -v "$java" >/dev/null || fail "Backstep needs Java 17: put java on the PATH, or set JAVA_HOME"
# Jobs that start together wait for one build.
{
  if command -v flock >/dev/null; then flock 9; fi
  if is_stale; then build; fi
} 9<"$root/pom.xml"

arguments=()
while (($#)) && [[ $1 != -- ]]; do
  arguments+=("$1")
  shift
done
(($#)) && shift
spark_options=("$@")

# Prints the last value of an option among the remaining words, written as "--name value" or "--name=value".
value_of() {
  local name=$1 found=''
  shift
  while (($#)); do
    case $1 in
      "$name") found=${2-} ;;
      "$name"=*) found=${1#*=} ;;
    esac
    shift
  done
  printf '%s' "$found"
}

# A driver in cluster deploy mode cannot read this machine's files, so the settings travel as an argument.
config=$(value_of --config ${arguments[@]+"${arguments[@]}"})
if [[ -f $config ]]; then
  arguments+=("--config-text=$(base64 <"$config" | tr -d '\n')")
fi

if [[ -x ${SPARK_HOME:-}/bin/spark-submit ]]; then
  spark_jars=$SPARK_HOME/jars
else
  spark_jars=$target/spark/jars
fi
hadoop_conf=${HADOOP_CONF_DIR:+:$HADOOP_CONF_DIR}
logging=-Dlog4j2.configurationFile=$root/conf/log4j2.properties

# Commands that start no Spark job need only its Hadoop and Parquet libraries.
needs_spark=false
case ${arguments[0]-} in demo | price | hedge | benchmark) needs_spark=true ;; esac
for argument in ${arguments[@]+"${arguments[@]}"}; do
  case $argument in -h | --help | -V | --version) needs_spark=false ;; esac
done
if ! $needs_spark && ((${#spark_options[@]} == 0 || ${#arguments[@]} == 0)); then
  exec "$java" -XX:TieredStopAtLevel=1 -XX:+UseSerialGC "$logging" -cp "$jar:$spark_jars/*$hadoop_conf" \
    backstep.job.cli.Main ${arguments[@]+"${arguments[@]}"}
fi

properties=$(value_of --properties-file ${spark_options[@]+"${spark_options[@]}"})
properties=${properties:-${SPARK_CONF_DIR:-${SPARK_HOME:-/nonexistent}/conf}/spark-defaults.conf}

# Prints a Spark property: from its own option ($2, if it has one), else --conf, the user's file, or conf/spark.conf.
property() {
  local file word found=''
  for file in "$root/conf/spark.conf" "$properties"; do
    [[ -f $file ]] && word=$(sed -n "s/^[[:space:]]*${1}[[:space:]=]\{1,\}//p" "$file" | tail -n 1) && found=${word:-$found}
  done
  for word in ${spark_options[@]+"${spark_options[@]}"}; do
    case $word in "$1"=* | --conf="$1"=*) found=${word#*"$1"=} ;; esac
  done
  word=$(value_of "${2:---none}" ${spark_options[@]+"${spark_options[@]}"})
  printf '%s' "${word:-$found}"
}

# What Spark's launcher gives a driver: its options, and the JDK's internals opened to Spark.
read -r -a driver <<<"$(property spark.driver.defaultJavaOptions) $(property spark.driver.extraJavaOptions --driver-java-options)"
for package in java.lang java.lang.invoke java.lang.reflect java.io java.net java.nio java.util java.util.concurrent \
  java.util.concurrent.atomic jdk.internal.ref sun.nio.ch sun.nio.cs sun.security.action sun.util.calendar; do
  driver+=("--add-opens=java.base/$package=ALL-UNNAMED")
done

# On the first processors with AVX-512, Java keeps to half-width vectors, which slows the kernels by a third.
width=()
if grep -qsw avx512vl /proc/cpuinfo; then width=(-XX:UseAVX=3); fi

submit=(--class backstep.job.cli.Main --name Backstep)
while read -r key _; do
  if [[ $key == spark.* ]]; then submit+=(--conf "$key=$(property "$key")"); fi
done <"$root/conf/spark.conf"
submit+=(${spark_options[@]+"${spark_options[@]}"})
# The job refuses any other master with a clear message, where spark-submit would print a stack trace.
master=$(value_of --master "${arguments[@]}")
if [[ $master =~ ^(local|yarn$|spark://|k8s://) ]]; then
  submit+=(--master "$master")
fi
# A standalone worker starts the driver with these options and no others.
if [[ $(property spark.submit.deployMode --deploy-mode) == cluster ]]; then
  submit+=(--driver-java-options "${driver[*]}")
fi
submit+=("$jar" "${arguments[@]}")

export OMP_NUM_THREADS=${OMP_NUM_THREADS:-1} OPENBLAS_NUM_THREADS=${OPENBLAS_NUM_THREADS:-1}
if [[ -x ${SPARK_HOME:-}/bin/spark-submit ]]; then
  export SPARK_SUBMIT_OPTS="\"$logging\" ${width[*]-} ${SPARK_SUBMIT_OPTS:-}"
  exec "$SPARK_HOME/bin/spark-submit" "${submit[@]}"
fi

class_path=$(property spark.driver.extraClassPath --driver-class-path)
export SPARK_HOME=$target/spark SPARK_SCALA_VERSION=2.12
exec "$java" "-Xmx$(property spark.driver.memory --driver-memory)" "$logging" ${width[@]+"${width[@]}"} \
  "${driver[@]}" -cp "${class_path:+$class_path:}$spark_jars/*$hadoop_conf" org.apache.spark.deploy.SparkSubmit "${submit[@]}"
