Attribute VB_Name = "CyclewiseRibbon"
' The ribbon's callbacks. Each runs the function of that name in cyclewise.excel.buttons.
Option Explicit
Option Private Module

Public Const BUTTON_COMMAND As String = "import cyclewise.excel.buttons as buttons; buttons."
Public Const STILL_WORKING As String = "cyclewise is still working on your last click..."

Private hasTab As Boolean
Private beforeClick As Variant ' on a Mac, Excel's state before the click that Python is working on

Public Sub CyclewiseTabLoaded(ribbon As IRibbonUI)
    hasTab = True
End Sub

' For "cyclewise doctor --excel".
Public Function CyclewiseHasTab() As Boolean
    CyclewiseHasTab = hasTab
End Function

Public Sub CyclewiseOnGroupItems(control As IRibbonControl)
    CyclewisePress "group_items()", True
End Sub

Public Sub CyclewiseOnInsertFormulas(control As IRibbonControl)
    CyclewisePress "insert_formulas()", True
End Sub

Public Sub CyclewiseOnAdoptPlan(control As IRibbonControl)
    CyclewisePress "adopt_plan()", True
End Sub

Public Sub CyclewiseOnOrderNow(control As IRibbonControl)
    CyclewisePress "order_now()", True
End Sub

Public Sub CyclewiseOnSettings(control As IRibbonControl)
    CyclewisePress "settings()", True
End Sub

Public Sub CyclewiseOnCheckData(control As IRibbonControl)
    CyclewisePress "check_data()", True
End Sub

Public Sub CyclewiseOnRepairFormulas(control As IRibbonControl)
    CyclewisePress "repair_formulas()", True
End Sub

Public Sub CyclewiseOnHelp(control As IRibbonControl)
    CyclewisePress "show_help()", False
End Sub

Public Sub CyclewiseOnNewFromTemplate(control As IRibbonControl)
    If control Is Nothing Then
        CyclewisePress "new_from_template()", False
    Else
        CyclewisePress "new_from_template('" & control.Tag & "')", False
    End If
End Sub

Public Sub CyclewisePress(ByVal action As String, ByVal needsWorkbook As Boolean)
    Dim before As Variant
    Dim problem As String

    If needsWorkbook And Not HasOpenWorkbook() Then
        CyclewiseMessage "Open the workbook with your items first, and choose Enable Editing if Excel " & _
            "offers it. Or start with New from template.", False
        Exit Sub
    End If
    before = ExcelState()
    #If Mac Then
        ' Python works on after this macro ends, and clears the status bar. After a refused click, the state
        ' belongs to the Python that is still working, and must be left to it.
        problem = FailureOf(action)
        If problem = "" Then
            beforeClick = before
            ShowBusy
        ElseIf problem = STILL_WORKING Then
            Application.StatusBar = problem ' a message box would keep that Python waiting
            problem = ""
        End If
    #Else
        ShowBusy
        problem = FailureOf(action)
        RestoreExcelState before
    #End If
    If problem <> "" Then CyclewiseMessage problem, True
End Sub

' The Mac's script calls this if Python died before it could put Excel back.
Public Sub CyclewiseRecover()
    If Not IsEmpty(beforeClick) Then RestoreExcelState beforeClick
    beforeClick = Empty
End Sub

' Runs a button. Gives "" if it ran, and otherwise what to tell the user.
Private Function FailureOf(ByVal action As String) As String
    Const INTERRUPTED As Long = 18

    On Error GoTo failed
    RunPython BUTTON_COMMAND & action
    Exit Function
failed:
    If Err.Number = INTERRUPTED Then
        FailureOf = "Stopped at your request."
    Else
        FailureOf = PythonProblem(Err.Description)
    End If
End Function

Public Function HasOpenWorkbook() As Boolean
    On Error Resume Next ' with only a Protected View window, asking can fail
    HasOpenWorkbook = Not (Application.ActiveWorkbook Is Nothing)
End Function
