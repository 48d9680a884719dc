Attribute VB_Name = "CyclewiseRebinding"
' Binds a workbook's CYCLE_ formulas to this computer's add-in.
'
' Excel saves a call with the path of the add-in that answered it, and files that cyclewise writes hold bare
' names. Either can give #NAME? here. Entering the formula again, under the bare name, binds it.
Option Explicit
Option Private Module

Private refused As String ' the places that Excel would not let us change
Private refusedCount As Long

' Enters every CYCLE_ formula again, and gives their number. Python's Repair formulas button calls this.
Public Function CyclewiseRepair(ByVal workbookName As String) As Long
    CyclewiseRepair = Rebind(Application.Workbooks(workbookName), True)
End Function

' Leaves alone, and so unchanged and uncalculated, a workbook whose formulas are bound already.
Public Sub RepairOnOpening(ByVal book As Workbook)
    If book.IsAddin Or Not HasWorksheetFunctions() Then Exit Sub
    If IsOurs(book) Then Rebind book, Not LinksToThisAddin(book)
End Sub

' This runs for every workbook that the user opens, so it searches nothing and changes nothing.
Private Function IsOurs(ByVal book As Workbook) As Boolean
    Dim link As Variant
    Dim sheet As Worksheet

    IsOurs = True
    For Each link In LinksOf(book)
        If IsOurAddin(CStr(link)) Then Exit Function
    Next link
    If HasName(book, "cyclewise_workbook") Then Exit Function
    If Not IsForLite(book) Then
        For Each sheet In book.Worksheets
            If HasName(sheet, "cyclewise_report") Or HasName(sheet, "cyclewise_source") Then Exit Function
            If HasOurHeading(sheet) Then Exit Function
        Next sheet
    End If
    IsOurs = False
End Function

' A workbook for xlwings Lite has our Settings and reports too, but its formulas must stay bound to Lite.
' An earlier lite.xlsx had no name to say so, and is known by the formula that heads its Item plan.
Private Function IsForLite(ByVal book As Workbook) As Boolean
    IsForLite = HasName(book, "cyclewise_lite")
    If IsForLite Then Exit Function
    On Error Resume Next
    IsForLite = (InStr(1, book.Worksheets("Item plan").Range("A1").Formula, "ItemList", vbBinaryCompare) > 0)
End Function

Private Function HasName(ByVal owner As Object, ByVal wanted As String) As Boolean
    On Error Resume Next
    HasName = (owner.Names(wanted).Name <> "")
End Function

' The first release gave its templates no name. They have a Settings sheet, or the sheets of "partitions".
Private Function HasOurHeading(ByVal sheet As Worksheet) As Boolean
    On Error Resume Next
    If LCase$(sheet.Name) Like "settings*" Then
        HasOurHeading = (LCase$(sheet.Range("A1").Value2) = "cyclewise option")
    ElseIf sheet.Name = "Barnes-Hoffman" Then
        HasOurHeading = (sheet.Range("A1").Value2 = "Sets of given sizes: Barnes and Hoffman")
    End If
End Function

' On macOS, entering a formula would only replace its stored result with an error.
Public Function HasWorksheetFunctions() As Boolean
    HasWorksheetFunctions = Not (Application.OperatingSystem Like "Mac*")
End Function

Private Function Rebind(ByVal book As Workbook, ByVal everyFormula As Boolean) As Long
    Dim before As Variant

    refused = ""
    refusedCount = 0
    before = Quieten()
    Rebind = RebindBook(book, everyFormula)
    RestoreExcelState before
    If refusedCount > 0 Then
        CyclewiseMessage "cyclewise could not repair the formulas in " & book.Name & ", at " & refused & _
            ". If the sheet is protected, unprotect it and choose Repair formulas. Otherwise enter " & _
            "the formula again by hand.", True
    End If
End Function

' Range.Find would be quicker, but it changes the search of the user and of every other macro.
Private Function RebindBook(ByVal book As Workbook, ByVal everyFormula As Boolean) As Long
    Dim sheet As Worksheet
    Dim done As Long

    On Error GoTo failed
    For Each sheet In book.Worksheets
        done = done + RebindSheet(sheet, everyFormula)
    Next sheet
    done = done + RebindNames(book, everyFormula)
    RedirectLinks book
    RebindBook = done
    Exit Function
failed:
    NoteRefusal "some of its sheets"
    RebindBook = done
End Function

' Gives the state to restore.
Private Function Quieten() As Variant
    Quieten = ExcelState()
    On Error Resume Next
    Application.EnableCancelKey = xlErrorHandler
    Application.EnableEvents = False
    Application.DisplayAlerts = False
End Function

Private Function RebindSheet(ByVal sheet As Worksheet, ByVal everyFormula As Boolean) As Long
    Dim candidates As Range
    Dim area As Range
    Dim done As Long

    On Error Resume Next
    If sheet.ProtectContents Then
        Set candidates = sheet.UsedRange ' SpecialCells fails under protection
    Else
        Set candidates = sheet.UsedRange.SpecialCells(xlCellTypeFormulas) ' and where there are none
    End If
    On Error GoTo failed
    If candidates Is Nothing Then Exit Function
    For Each area In candidates.Areas
        done = done + RebindArea(area, everyFormula)
        RebindSheet = done
    Next area
    Exit Function
failed:
    NoteRefusal "sheet " & sheet.Name
End Function

Private Function RebindArea(ByVal area As Range, ByVal everyFormula As Boolean) As Long
    Dim formulas As Variant
    Dim down As Long
    Dim across As Long
    Dim done As Long

    formulas = area.Formula
    If Not IsArray(formulas) Then
        If Mentions(formulas) Then done = RebindCell(area, everyFormula)
    Else
        For down = 1 To UBound(formulas, 1)
            For across = 1 To UBound(formulas, 2)
                If Mentions(formulas(down, across)) Then
                    done = done + RebindCell(area.Cells(down, across), everyFormula)
                End If
            Next across
        Next down
    End If
    RebindArea = done
End Function

Private Function Mentions(ByVal formula As Variant) As Boolean
    If VarType(formula) = vbString Then Mentions = (InStr(1, UCase$(formula), "CYCLE_", vbBinaryCompare) > 0)
End Function

' Gives 1 if the formula was entered again, as the kind that it was.
' The cell is late bound because Excel 2019 has no Formula2 to compile.
Private Function RebindCell(ByVal cell As Object, ByVal everyFormula As Boolean) As Long
    Dim stored As String
    Dim bare As String

    If Not cell.HasFormula Then Exit Function
    If IsFixedArray(cell) Then
        If cell.Address <> cell.CurrentArray.Cells(1, 1).Address Then Exit Function
        stored = cell.FormulaArray
    ElseIf HasFormula2(cell) Then
        stored = cell.Formula2
    Else
        stored = cell.Formula
    End If
    bare = WithBareCalls(stored)
    If bare = "" Then Exit Function
    If Not everyFormula And bare = stored And Not ShowsNameError(cell) Then Exit Function

    On Error GoTo failed
    If IsFixedArray(cell) Then
        cell.CurrentArray.FormulaArray = bare
    ElseIf HasFormula2(cell) Then
        cell.Formula2 = bare ' Formula would put an @ in front, and the result would no longer spill
    Else
        cell.Formula = bare
    End If
    RebindCell = 1
    Exit Function
failed:
    NoteRefusal cell.Worksheet.Name & "!" & cell.Address(False, False)
End Function

Private Function HasFormula2(ByVal cell As Object) As Boolean
    On Error Resume Next
    HasFormula2 = (cell.Formula2 <> "")
End Function

Private Function IsFixedArray(ByVal cell As Object) As Boolean
    Dim spills As Boolean

    On Error Resume Next
    spills = cell.HasSpill
    On Error GoTo 0
    IsFixedArray = cell.HasArray And Not spills
End Function

Private Function ShowsNameError(ByVal cell As Object) As Boolean
    If IsError(cell.Value2) Then ShowsNameError = (CLng(cell.Value2) = xlErrName)
End Function

Private Function RebindNames(ByVal book As Workbook, ByVal everyFormula As Boolean) As Long
    Dim defined As Object
    Dim done As Long

    For Each defined In book.Names
        done = done + RebindName(defined, everyFormula)
    Next defined
    RebindNames = done
End Function

Private Function RebindName(ByVal defined As Object, ByVal everyFormula As Boolean) As Long
    Dim bare As String

    On Error GoTo failed
    If Not Mentions(defined.RefersTo) Then Exit Function
    bare = WithBareCalls(defined.RefersTo)
    If bare = "" Or (bare = defined.RefersTo And Not everyFormula) Then Exit Function
    defined.RefersTo = bare
    RebindName = 1
    Exit Function
failed:
    If bare <> "" Then NoteRefusal "the name " & defined.Name
End Function

' Reaches the calls in conditional formats and validations, and ends Excel's questions about the old link.
Private Sub RedirectLinks(ByVal book As Workbook)
    Dim link As Variant

    For Each link In LinksOf(book)
        If IsOurAddin(CStr(link)) And Not IsThisAddin(CStr(link)) Then
            On Error Resume Next ' a protected sheet forbids it, and its formulas are reported already
            book.ChangeLink CStr(link), Application.ThisWorkbook.FullName, xlLinkTypeExcelLinks
            On Error GoTo 0
        End If
    Next link
End Sub

Private Function LinksToThisAddin(ByVal book As Workbook) As Boolean
    Dim link As Variant

    For Each link In LinksOf(book)
        If IsThisAddin(CStr(link)) Then LinksToThisAddin = True
    Next link
End Function

Private Function IsThisAddin(ByVal link As String) As Boolean
    IsThisAddin = (LCase$(link) = LCase$(Application.ThisWorkbook.FullName)) Or (LCase$(link) = LCase$(Application.ThisWorkbook.Name))
End Function

Private Function LinksOf(ByVal book As Workbook) As Variant
    Dim links As Variant

    On Error Resume Next
    links = book.LinkSources(xlExcelLinks)
    If IsArray(links) Then LinksOf = links Else LinksOf = Array()
End Function

Private Sub NoteRefusal(ByVal place As String)
    refusedCount = refusedCount + 1
    If refusedCount = 1 Then refused = place
    If refusedCount = 2 Then refused = refused & " and elsewhere"
End Sub
