@echo off
rem Starts the app. New libraries go in the folder Libraries, so that they travel with the program.
setlocal
set "CATALOG_LIBRARIES=%~dp0Libraries"
start "" "%~dp0python\pythonw.exe" -c "from catalog.app.server import launch; launch()"
