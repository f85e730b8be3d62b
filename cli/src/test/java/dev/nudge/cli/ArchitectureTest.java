package dev.nudge.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Instant;
import java.time.LocalDate;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses NUDGE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .withImportOption(location -> !location.contains("test-classes"))
            .importPackages("dev.nudge");

    @Test
    void modulesUseOnlyWhatTheyMay() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("bandit")
                .definedBy("dev.nudge.bandit..")
                .layer("schemas")
                .definedBy("dev.nudge.schemas..", "dev.nudge.events..")
                .layer("streams-app")
                .definedBy("dev.nudge.streams..")
                .layer("producer-sim")
                .definedBy("dev.nudge.sim..")
                .layer("sandbox")
                .definedBy("dev.nudge.sandbox..")
                .layer("cli")
                .definedBy("dev.nudge.cli..")
                .whereLayer("bandit")
                .mayNotAccessAnyLayer()
                .whereLayer("schemas")
                .mayNotAccessAnyLayer()
                .whereLayer("sandbox")
                .mayNotAccessAnyLayer()
                .whereLayer("streams-app")
                .mayOnlyAccessLayers("bandit", "schemas")
                .whereLayer("producer-sim")
                .mayOnlyAccessLayers("bandit", "schemas")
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
    void packagesOfTheServiceFormNoCycle() {
        slices().matching("dev.nudge.streams.(*)..").should().beFreeOfCycles().check(NUDGE);
    }
}
