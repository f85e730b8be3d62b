package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.events.Context;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.Service;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogType;

/** The dashboard in a real browser. */
class DashboardIT {
    private static final String MARKUP = "<img src=x onerror=alert(1)>";
    private static final String CAMPAIGNS = Shop.PAYING + """
              compensation: {currency: EUR, maxOffer: 2, budget: 900}
            shipping:
              features: {weight: {min: 1, max: 100, scale: log, optional: true}}
              items: [standard, express]
              control: {share: 0.3, item: standard}
              compensation: none
            quiet:
              arms: {a: {min: 0, max: 1}, b: {min: 0, max: 1}}
            """;

    @TempDir
    Path folder;

    private ChromeDriver browser;

    @BeforeEach
    void openBrowser() {
        ChromeOptions options = new ChromeOptions()
                .setBinary(Child.tool("chromium").toFile())
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--no-first-run",
                        "--lang=en-US",
                        "--user-data-dir=" + folder.resolve("browser"));
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "WARNING"));
        browser = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(Child.tool("chromedriver").toFile())
                        .build(),
                options);
    }

    @AfterEach
    void closeBrowser() {
        if (browser != null) {
            browser.quit();
        }
    }

    @Test
    void followsTrafficAgreesWithTheAuditAndSurvivesARestart() {
        try (Shop shop = new Shop(folder, CAMPAIGNS)) {
            Service service = shop.start();
            browser.get(service.url());
            awaitText("connection", "Live");
            assertThat(text("no-history")).contains("Nothing happened");

            shop.teach(0);
            shop.send(Topic.CONTEXTS, new Context("c", MARKUP, MARKUP, Map.of("x", 0.0), Map.of()));
            shop.send(Topic.CONTEXTS, new Context(MARKUP, "e", null, Map.of(), Map.of()));
            awaitText("feed", MARKUP);
            awaitText("dead-letters", MARKUP);
            await().atMost(Child.PATIENCE)
                    .ignoreExceptions()
                    .untilAsserted(() ->
                            browser.findElement(By.cssSelector("#feed button")).sendKeys(Keys.ENTER));
            awaitText("decision", MARKUP + " from " + MARKUP);
            assertThat(text("decision")).contains("€1.00", "OFFERED");
            assertThat(browser.findElements(By.cssSelector("main img"))).isEmpty();

            CompletableFuture<Ran> traffic = CompletableFuture.supplyAsync(() -> shop.nudge(
                    "simulate", "--campaign", "c", "--rounds", 1500, "--rate", 200, "--decline", 0.2, "--spend"));
            await().atMost(Child.PATIENCE).until(() -> figure("decisions") > 2 && figure("decisions") < 1502);
            traffic.join().succeeded();
            awaitText("decisions", "1,502");
            await().atMost(Child.PATIENCE).until(() -> text("open").equals("1"));
            JsonNode audit = shop.cleanAudit();
            Runnable agrees =
                    () -> Map.of("payable", "payableMicros", "voided", "voidMicros", "offered", "offeredMicros")
                            .forEach((id, key) -> assertThat(figure(id))
                                    .as(id)
                                    .isPositive()
                                    .isEqualTo(audit.get(key).asLong() / 1e6));
            agrees.run();
            browser.findElement(By.id("estimates")).sendKeys(Keys.ARROW_UP);
            awaitText("reading", "rewards in its region");

            awaitText("agents", "sim-");
            browser.findElement(By.id("pause")).click();
            awaitText("pause-state", "Paused");
            assertThat(new Api(service.url())
                            .get("/v1/campaigns/c")
                            .get("paused")
                            .asBoolean())
                    .isTrue();
            assertThat(text("concerns")).contains("paused");
            browser.findElement(By.id("pause")).click();
            awaitText("changes", "Resumed");
            assertThat(text("pause")).isEqualTo("Pause");

            browser.findElement(By.id("decision-id")).clear();
            browser.findElement(By.id("decision-id")).sendKeys("e", Keys.ENTER);
            awaitText("decision", "as UNKNOWN_CAMPAIGN");

            browser.findElement(By.partialLinkText("shipping")).sendKeys(Keys.ENTER);
            awaitText("lift-verdict", "Too early");
            new Customers(shop, "shipping")
                    .visit(
                            600,
                            context -> context.setFeatures(Map.of("weight", 10.0)),
                            (context, decision) -> "express".equals(decision.getItem()) ? 1.0 : 0.0);
            awaitText("lift-verdict", "Yes, it pays");
            awaitText("items", "express (the best)");
            awaitText("lift-title", "Net gain");

            browser.findElement(By.partialLinkText("quiet")).sendKeys(Keys.ENTER);
            awaitText("nothing-learned", "No decision");
            assertThat(text("decisions")).isEqualTo("0");
            assertThat(browser.manage().logs().get(LogType.BROWSER)).isEmpty();

            service.close();
            awaitText("connection", "Disconnected");
            shop.configure("http: {token: owner, tokens: {viewer: open-sesame}}", CAMPAIGNS);
            browser.get(shop.start().url());
            awaitText("connection", "Locked");
            browser.switchTo().activeElement().sendKeys("wrong", Keys.ENTER);
            awaitText("wrong-token", "refused");
            browser.switchTo().activeElement().sendKeys("open-sesame", Keys.ENTER);
            awaitText("connection", "Live");
            browser.navigate().refresh();
            awaitText("connection", "Live");
            agrees.run();
            assertThat(browser.findElement(By.id("pause")).isDisplayed()).isFalse();
            awaitText("lift-verdict", "Nobody can tell");
            assertThat(text("no-control")).contains("control: {share");
            assertThat(text("dead-letter-count")).isEqualTo("1");
        }
    }

    private String text(String id) {
        return browser.findElement(By.id(id)).getText();
    }

    private double figure(String id) {
        return Double.parseDouble(text(id).replaceAll("[^\\d.]", ""));
    }

    private void awaitText(String id, String expected) {
        await().atMost(Duration.ofSeconds(30))
                .untilAsserted(() -> assertThat(text(id)).as(id).contains(expected));
    }
}
