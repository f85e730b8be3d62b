@echo off
rem Runs the nudge command. JAVA_HOME chooses the Java, and JAVA_OPTS adds options for it.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
"%JAVA%" --enable-native-access=ALL-UNNAMED %JAVA_OPTS% -cp "%~dp0..\lib\*" dev.nudge.cli.Nudge %*
exit /b %ERRORLEVEL%
