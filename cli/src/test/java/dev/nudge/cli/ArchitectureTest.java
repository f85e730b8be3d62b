package dev.nudge.cli;

import static com.tngtech.archunit.base.DescribedPredicate.alwaysTrue;
import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.nudge.bandit.AdaptivePolicy;
import dev.nudge.bandit.UniformPolicy;
import dev.nudge.schemas.RegistryUnavailableException;
import java.time.Instant;
import java.time.LocalDate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ArchitectureTest {
    private static final JavaClasses NUDGE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .withImportOption(location -> !location.contains("test-classes"))
            .importPackages("dev.nudge");

    @ParameterizedTest
    @CsvSource({
        "bandit, ''",
        "events, ''",
        "schemas, events",
        "sandbox, ''",
        "cluster, schemas events",
        "tables, bandit schemas",
        "audit, cluster schemas events",
        "streams, bandit cluster schemas events",
        "sim, bandit tables cluster schemas events"
    })
    void aModuleUsesOnlyWhatItMay(String module, String allowed) {
        String[] packages = Stream.of((module + " " + allowed).strip().split(" ", -1))
                .map(name -> "dev.nudge." + name + "..")
                .toArray(String[]::new);
        noClasses()
                .that()
                .resideInAPackage(packages[0])
                .should()
                .dependOnClassesThat(resideInAPackage("dev.nudge..").and(not(resideInAnyPackage(packages))))
                .check(NUDGE);
    }

    @Test
    void thePoliciesHaveNoKafkaNoInputOrOutputAndNoClock() {
        noClasses()
                .that()
                .resideInAPackage("dev.nudge.bandit..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache..", "java.io..", "java.nio.file..", "java.net..")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(Instant.class, "now")
                .orShould()
                .callMethod(LocalDate.class, "now")
                .check(NUDGE);
    }

    @Test
    void theAuditSharesNeitherThePipelineNorItsPricing() {
        noClasses()
                .that()
                .resideInAPackage("dev.nudge.audit..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("dev.nudge.streams..", "dev.nudge.bandit..", "org.apache.kafka.streams..")
                .check(NUDGE);
    }

    @Test
    void packagesFormNoCycle() {
        // Supported classes stay where they were released, so these three cannot follow the code that they belong to.
        slices().matching("dev.nudge.(**)")
                .should()
                .beFreeOfCycles()
                .ignoreDependency(belongToAnyOf(UniformPolicy.class, AdaptivePolicy.class), alwaysTrue())
                .ignoreDependency(alwaysTrue(), belongToAnyOf(RegistryUnavailableException.class))
                .check(NUDGE);
    }

    @ParameterizedTest
    @ValueSource(strings = {"bandit", "schemas"})
    void internalPackagesStayInsideTheirModule(String module) {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.nudge." + module + "..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("dev.nudge." + module + ".internal.*..")
                .check(NUDGE);
    }

    @Test
    void noFeatureOfTheServiceKnowsTheTopologyOrHttp() {
        noClasses()
                .that()
                .resideInAPackage("dev.nudge.streams.*..")
                .and()
                .resideOutsideOfPackages("dev.nudge.streams.topology..", "dev.nudge.streams.http..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("dev.nudge.streams.topology..", "dev.nudge.streams.http..")
                .check(NUDGE);
    }
}
