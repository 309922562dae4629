package backstep.job.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.management.ManagementFactory;
import javax.management.JMException;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;

class CompilerDirectivesTest {
    @Test
    void theJvmTakesThemOnceHoweverOftenTheyAreAdded() throws JMException {
        assertThat(CompilerDirectives.add()).isTrue();
        assertThat(CompilerDirectives.add()).isTrue();
        Object inForce = ManagementFactory.getPlatformMBeanServer()
                .invoke(
                        new ObjectName("com.sun.management:type=DiagnosticCommand"),
                        "compilerDirectivesPrint",
                        new Object[0],
                        new String[0]);
        assertThat(inForce.toString()).containsOnlyOnce("org/apache/spark/").containsOnlyOnce("Exclude:true");
    }
}
