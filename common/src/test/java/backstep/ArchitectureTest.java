package backstep;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import backstep.support.Internal;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    /** Each package may import only those before it. */
    private static final List<String> ORDER = List.of(
            "support",
            "math.kernel",
            "math.graph",
            "math.sampling",
            "math.noise",
            "math.regression",
            "math.network",
            "settings",
            "market",
            "market.surface",
            "market.heston",
            "process.variance",
            "process.rates",
            "process",
            "product",
            "product.option",
            "product.note",
            "product.swap",
            "product.script.syntax",
            "product.script",
            "engine.approximation",
            "engine.paths",
            "engine.pde",
            "engine.solver",
            "risk",
            "io.table",
            "io.input",
            "pricing",
            "solve",
            "explain",
            "exposure",
            "api");

    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("backstep");

    @Test
    void importsRunOneWay() {
        assertThat(CLASSES.stream()
                        .map(type -> type.getPackageName().substring("backstep.".length()))
                        .distinct())
                .containsExactlyInAnyOrderElementsOf(ORDER);
        for (int i = 0; i < ORDER.size() - 1; i++) {
            String[] later = ORDER.subList(i + 1, ORDER.size()).stream()
                    .map(name -> "backstep." + name)
                    .toArray(String[]::new);
            noClasses()
                    .that()
                    .resideInAPackage("backstep." + ORDER.get(i))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(later)
                    .check(CLASSES);
        }
    }

    @Test
    void theLibraryHasNoSparkAndNoDl4j() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache.spark..", "org.apache.hadoop..", "org.deeplearning4j..", "org.nd4j..")
                .check(CLASSES);
    }

    @Test
    void onlyTheKernelsUseTheVectorApi() {
        noClasses()
                .that()
                .resideOutsideOfPackage("backstep.math.kernel")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("jdk.incubator.vector")
                .check(CLASSES);
    }

    @Test
    void everyPackageButTheApiIsMarkedInternal() {
        CLASSES.forEach(type -> assertThat(type.getPackage().isAnnotatedWith(Internal.class))
                .as(type.getPackageName())
                .isEqualTo(!type.getPackageName().equals("backstep.api")));
    }

    @Test
    void onlyTheApproximationsKnowAProduct() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        "backstep.engine.paths", "backstep.engine.pde", "backstep.engine.solver", "backstep.risk")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("backstep.product.option", "backstep.product.note")
                .check(CLASSES);
    }
}
